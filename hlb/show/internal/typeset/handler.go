package typeset

import (
	"math"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// Handler measures and draws text for gonum/plot.
var Handler text.Handler = handler{text.Plain{Fonts: font.DefaultCache}}

type handler struct{ text.Plain }

func (h handler) Box(line string, f font.Font) (width, height, depth vg.Length) {
	face := h.Fonts.Lookup(f, f.Size)
	extents := face.Extents()
	return lineShape(face.Face, line).advance * f.Size, extents.Ascent, extents.Descent
}

// Draw puts the baseline of the last line at the foot of the text's box, as
// gonum/plot's axes expect.
func (h handler) Draw(c vg.Canvas, txt string, style text.Style, at vg.Point) {
	size := style.Font.Size
	face := h.Fonts.Lookup(style.Font, size)
	sin, cos := math.Sincos(style.Rotation)
	turn := func(p vg.Point) vg.Point {
		return p.Scale(vg.Length(cos)).Add(vg.Point{X: -p.Y, Y: p.X}.Scale(vg.Length(sin)))
	}
	rows := h.Lines(txt)
	foot := style.Height(txt) * vg.Length(style.YAlign)
	var path vg.Path
	for i, row := range rows {
		s := lineShape(face.Face, row)
		start := vg.Point{
			X: vg.Length(style.XAlign) * s.advance * size,
			Y: foot + vg.Length(len(rows)-1-i)*face.Extents().Height,
		}
		path = s.appendTo(path, at.Add(turn(start)), size, turn)
	}
	if len(path) > 0 {
		c.SetColor(style.Color)
		c.Fill(path)
	}
}

// Outlined is a canvas that also outlines the text of other handlers.
type Outlined struct{ vg.CanvasSizer }

// FillString implements vg.Canvas.
func (c Outlined) FillString(face font.Face, at vg.Point, line string) {
	upright := func(p vg.Point) vg.Point { return p }
	if path := lineShape(face.Face, line).appendTo(nil, at, face.Font.Size, upright); len(path) > 0 {
		c.Fill(path)
	}
}

// longest bounds the work on a line; no figure has room for more characters.
const longest = 600

// Shorten cuts a line that is wider than room, and ends it with an ellipsis.
func Shorten(style text.Style, line string, room vg.Length) string {
	runes := []rune(line)
	if len(runes) <= longest && style.Width(line) <= room {
		return line
	}
	for n := min(len(runes), longest); n > 0; n -= 1 + n/16 {
		if short := string(runes[:n]) + "…"; style.Width(short) <= room {
			return short
		}
	}
	return "…"
}

// Wrap breaks text at spaces into at most maxLines lines no wider than room.
func Wrap(style text.Style, txt string, room vg.Length, maxLines int) string {
	var rows []string
	for paragraph := range strings.SplitSeq(txt, "\n") {
		for i, word := range strings.Fields(paragraph) {
			last := len(rows) - 1
			if len(rows) == maxLines || i > 0 && style.Width(rows[last]+" "+word) <= room {
				rows[last] += " " + word
			} else {
				rows = append(rows, word)
			}
		}
	}
	for i, row := range rows {
		rows[i] = Shorten(style, row, room)
	}
	return strings.Join(rows, "\n")
}
