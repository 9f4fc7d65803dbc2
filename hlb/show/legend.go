package show

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.org/hlblab/hlb/show/internal/typeset"
)

// A legendEntry shows whichever of a patch, a line and a marker it has.
type legendEntry struct {
	name   string
	patch  color.Color
	line   draw.LineStyle
	marker marker
}

// explain adds an entry, unless it has no name or is there already.
func (f *Figure) explain(entry legendEntry) {
	same := func(e legendEntry) bool {
		return e.name == entry.name && e.patch == entry.patch && e.line.Color == entry.line.Color && e.marker == entry.marker
	}
	if entry.name != "" && !slices.ContainsFunc(f.legend, same) {
		f.legend = append(f.legend, entry)
	}
}

// drawLegend sets the entries in centred rows along the top, where they can
// cover no data, and returns the height that they took.
func drawLegend(c draw.Canvas, entries []legendEntry) (height vg.Length) {
	const sample, gap, rowHeight vg.Length = 18, 12, 12.5
	style := textStyle(tickText)
	name := func(e legendEntry) string { return typeset.Shorten(style, e.name, c.Size().X-sample-wordGap) }
	width := func(e legendEntry) vg.Length { return sample + wordGap + style.Width(name(e)) }
	for len(entries) > 0 {
		n, total := 1, width(entries[0])
		for ; n < len(entries) && total+gap+width(entries[n]) <= c.Size().X; n++ {
			total += gap + width(entries[n])
		}
		at := vg.Point{X: c.Center().X - total/2, Y: c.Max.Y - height - rowHeight/2}
		for _, e := range entries[:n] {
			if e.patch != nil {
				c.SetColor(e.patch)
				c.Fill(vg.Rectangle{Min: vg.Point{X: 4, Y: -4}, Max: vg.Point{X: sample, Y: 4}}.Add(at).Path())
			}
			if e.line.Width > 0 {
				c.StrokeLine2(e.line, at.X, at.Y, at.X+sample, at.Y)
			}
			e.marker.draw(c, at.Add(vg.Point{X: sample / 2}))
			write(c, style, at.Add(vg.Point{X: sample + wordGap}), name(e))
			at.X += width(e) + gap
		}
		entries, height = entries[n:], height+rowHeight
	}
	if height > 0 {
		height += 6
	}
	return height
}
