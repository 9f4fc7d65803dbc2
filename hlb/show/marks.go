package show

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// finest is the detail worth drawing, in points. It keeps a curve of a million
// values quick to draw and small as SVG.
const finest vg.Length = 0.25

// trace places a curve, and breaks it where a value has no place on the axes.
func (p *panel) trace(v view, xs, ys []float64) [][]vg.Point {
	pieces := [][]vg.Point{nil}
	for i := range xs {
		piece := &pieces[len(pieces)-1]
		if !p.x.shows(xs[i]) || !p.y.shows(ys[i]) {
			if len(*piece) > 0 {
				pieces = append(pieces, nil)
			}
			continue
		}
		at := v.at(xs[i], ys[i])
		if n := len(*piece); n == 0 || distance((*piece)[n-1], at) > finest {
			*piece = append(*piece, at)
		}
	}
	return pieces
}

// envelope keeps, of successive points in one column of pixels, only the first,
// lowest, highest and last. Dense noise looks the same and draws in bounded time.
func envelope(line []vg.Point) (kept []vg.Point) {
	for len(line) > 0 {
		n, low, high := 1, 0, 0
		for ; n < len(line) && math.Abs(float64(line[n].X-line[0].X)) < float64(finest); n++ {
			if line[n].Y < line[low].Y {
				low = n
			} else if line[n].Y > line[high].Y {
				high = n
			}
		}
		for _, i := range slices.Compact([]int{0, min(low, high), max(low, high), n - 1}) {
			kept = append(kept, line[i])
		}
		line = line[n:]
	}
	return kept
}

// untangled cuts a scribble into short strokes, since the rasteriser's time
// grows with the square of how often one stroke crosses a row of pixels.
func untangled(line []vg.Point) (strokes [][]vg.Point) {
	const longest = 3000 // points, up and down
	start, travelled := 0, 0.0
	for i := 1; i < len(line)-1; i++ {
		if travelled += math.Abs(float64(line[i].Y - line[i-1].Y)); travelled > longest {
			strokes, start, travelled = append(strokes, line[start:i+1]), i, 0
		}
	}
	return append(strokes, line[start:])
}

func distance(a, b vg.Point) vg.Length {
	return vg.Length(math.Hypot(float64(a.X-b.X), float64(a.Y-b.Y)))
}

// stroke draws what lies inside the data area.
func (v view) stroke(style draw.LineStyle, lines ...[]vg.Point) {
	const slack = 0.5 // a curve along an edge stays whole
	area := draw.Crop(v.Canvas, -slack, slack, -slack, slack)
	v.StrokeLines(style, area.ClipLinesXY(lines...)...)
}

// fillBox fills the part of a rectangle that lies inside the data area.
func (v view) fillBox(fill color.Color, a, b vg.Point) {
	box := vg.Rectangle{
		Min: vg.Point{X: max(min(a.X, b.X), v.Min.X), Y: max(min(a.Y, b.Y), v.Min.Y)},
		Max: vg.Point{X: min(max(a.X, b.X), v.Max.X), Y: min(max(a.Y, b.Y), v.Max.Y)},
	}
	if box.Min.X < box.Max.X && box.Min.Y < box.Max.Y {
		v.SetColor(fill)
		v.Fill(box.Path())
	}
}

func (p *panel) curve(xs, ys []float64, style draw.LineStyle) {
	p.x.cover(xs...)
	p.y.cover(ys...)
	p.obstacles = append(p.obstacles, obstacle{xs: xs, ys: ys})
	p.add(func(v view) {
		for _, piece := range p.trace(v, xs, ys) {
			v.stroke(style, untangled(envelope(piece))...)
		}
	})
}

func (p *panel) points(xs, ys []float64, m marker) {
	p.x.cover(xs...)
	p.y.cover(ys...)
	p.obstacles = append(p.obstacles, obstacle{xs, ys, m.radius})
	p.add(func(v view) {
		area := draw.Crop(v.Canvas, -finest, finest, -finest, finest)
		drawn := map[[2]int]bool{}
		for i := range xs {
			at := v.at(xs[i], ys[i])
			if spot := [2]int{int(at.X / (2 * finest)), int(at.Y / (2 * finest))}; area.Contains(at) && !drawn[spot] {
				drawn[spot] = true
				m.draw(v.Canvas, at)
			}
		}
	})
}

// band fills the area between two curves.
func (p *panel) band(xs, low, high []float64, fill color.Color) {
	p.x.cover(xs...)
	p.y.cover(low...)
	p.y.cover(high...)
	p.add(func(v view) {
		var lower, upper []vg.Point
		for i, x := range xs {
			lower, upper = append(lower, v.at(x, low[i])), append(upper, v.at(x, high[i]))
		}
		slices.Reverse(upper)
		v.FillPolygon(fill, v.ClipPolygonXY(append(lower, upper...)))
	})
}

// shade fills the whole height between two values of x.
func (p *panel) shade(from, to float64, fill color.Color) {
	p.add(func(v view) {
		left, right := v.at(from, 1).X, v.at(to, 1).X
		v.fillBox(fill, vg.Point{X: left, Y: v.Min.Y + hairline/2}, vg.Point{X: max(right, left+1), Y: v.Max.Y})
	})
}

func (p *panel) hline(y float64, name string, style draw.LineStyle) {
	p.y.cover(y)
	p.labels = append(p.labels, label{text: name, colour: style.Color, x: anywhere, y: y})
	p.add(func(v view) {
		at := v.at(1, y).Y
		v.stroke(style, []vg.Point{{X: v.Min.X, Y: at}, {X: v.Max.X, Y: at}})
	})
}

func (p *panel) vline(x float64, name string, style draw.LineStyle) {
	p.x.cover(x)
	p.labels = append(p.labels, label{text: name, colour: style.Color, x: x, y: anywhere})
	p.add(func(v view) {
		at := v.at(x, 1).X
		v.stroke(style, []vg.Point{{X: at, Y: v.Min.Y}, {X: at, Y: v.Max.Y}})
	})
}

// A marker is a filled shape. The zero marker draws nothing.
type marker struct {
	colour   color.RGBA
	radius   vg.Length
	shape    int // an index into markerShapes, modulo its length
	rim      color.RGBA
	rimWidth vg.Length // 0 for a thin one
}

// Markers are regular polygons; one with many corners is a disc.
var markerShapes = []struct {
	corners    int
	turn, size float64
}{{28, 0, 1}, {4, math.Pi / 4, 1.25}, {3, math.Pi / 2, 1.45}, {4, 0, 1.3}, {3, -math.Pi / 2, 1.45}}

// markerOf is the marker of the ith series, smaller when there are many points.
func markerOf(i, points int) marker {
	switch {
	case points > 1000:
		return marker{colour: colourOf(i), radius: 0.9, shape: i}
	case points > 40:
		return marker{colour: colourOf(i), radius: 1.8, shape: i}
	}
	return marker{colour: colourOf(i), radius: 2.8, shape: i, rim: white}
}

func (m marker) draw(c draw.Canvas, at vg.Point) {
	shape := markerShapes[m.shape%len(markerShapes)]
	fill := func(colour color.RGBA, radius vg.Length) {
		if colour.A == 0 {
			return
		}
		corners := make([]vg.Point, shape.corners)
		for i := range corners {
			sin, cos := math.Sincos(shape.turn + 2*math.Pi*float64(i)/float64(shape.corners))
			corners[i] = at.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(radius * vg.Length(shape.size)))
		}
		c.FillPolygon(colour, corners)
	}
	fill(m.rim, m.radius+max(m.rimWidth, 0.6))
	fill(m.colour, m.radius)
}

// arrow draws a line with a head at its last point.
func arrow(c draw.Canvas, style draw.LineStyle, points ...vg.Point) {
	tip, before := points[len(points)-1], points[len(points)-2]
	length := distance(before, tip)
	if length < finest {
		return
	}
	back := before.Sub(tip).Scale(min(3+2*style.Width, length) / length)
	side, base := vg.Point{X: -back.Y, Y: back.X}.Scale(0.42), tip.Add(back)
	c.StrokeLines(style, append(slices.Clone(points[:len(points)-1]), base))
	c.FillPolygon(style.Color, []vg.Point{tip, base.Add(side), base.Sub(side)})
}
