package typeset

import (
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
)

func TestParse(t *testing.T) {
	marks := map[level][2]string{subscript: {"[", "]"}, superscript: {"<", ">"}}
	for line, want := range map[string]string{
		"φ12 and R0":           "φ[12] and R[0]",
		"1 − m1, β̂2τ, μv, Iv": "1 − m[1], β̂[2τ], μ[v], I[v]",
		"R₀² x_{max} 10^{−3}":  "R[0]<2> x[max] 10<−3>",
		"Plan B2, 3A, a_b, in": "Plan B2, 3A, a_b, in",
		`$x_{1$ \frac`:         `$x_{1$ \frac`,
		Literal("A1 x_{2}"):    "A1 x_{2}",
	} {
		got := ""
		for _, r := range parse(line) {
			got += marks[r.level][0] + r.text + marks[r.level][1]
		}
		if got != want {
			t.Errorf("%q is set as %q, want %q", line, got, want)
		}
	}
}

var style = text.Style{Font: font.From(plot.DefaultFont, 10), Handler: Handler}

func TestWidths(t *testing.T) {
	plain := style
	plain.Handler = plot.DefaultTextHandler
	if got, want := style.Width("2048"), plain.Width("2048"); got != want {
		t.Errorf("digits are %v wide, and %v by gonum's own measure", got, want)
	}
	if style.Width("β̂") != style.Width("β") || style.Width("φ12") >= plain.Width("φ12") {
		t.Error("a hat must take no room, and a subscript less than a digit")
	}
}

func TestWrapFits(t *testing.T) {
	wrapped := Wrap(style, strings.Repeat("a long title ", 40), 100, 2)
	if style.Width(wrapped) > 100 || strings.Count(wrapped, "\n") != 1 || !strings.HasSuffix(wrapped, "…") {
		t.Errorf("got %q, want two lines within 100 points that end in an ellipsis", wrapped)
	}
}
