package show

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.org/hlblab/hlb/show/internal/typeset"
)

const (
	colourBarRoom vg.Length = 68
	// Flat bands are easier to read off than a smooth ramp, and compress better.
	colourBands = 20
)

// ramp darkens steadily, so it also reads in grey and to the colour blind.
var ramp = []color.RGBA{rgb(0xfffbe6), rgb(0xfbd97a), rgb(0xee9a3a), rgb(0xc9553d), rgb(0x862c5c), rgb(0x33205a)}

// A colourScale maps the values that its axis covers to colours.
type colourScale struct {
	*axis
	name   string
	levels []float64 // of contours, marked on the bar
}

func (f *Figure) newColourScale(name string) *colourScale {
	f.colourBar = &colourScale{axis: newAxis(), name: name}
	f.colourBar.tight = true
	return f.colourBar
}

func (s *colourScale) gonumAxis() plot.Axis {
	var a plot.Axis
	s.apply(&a)
	a.Tick.Label = textStyle(tickText)
	return a
}

// colours returns the mapping as it stands. What has no value is grey.
func (s *colourScale) colours() func(float64) color.RGBA {
	a := s.gonumAxis()
	return func(v float64) color.RGBA {
		if math.IsNaN(v) {
			return gridGrey
		}
		return bandColour(bandAt(a.Norm(v)))
	}
}

// bandAt takes a height on the scale from 0 to 1.
func bandAt(height float64) int { return int(min(max(height*colourBands, 0), colourBands-1)) }

func bandColour(band int) color.RGBA {
	position := float64(band) / (colourBands - 1) * float64(len(ramp)-1)
	i := min(int(position), len(ramp)-2)
	return blend(ramp[i], ramp[i+1], position-float64(i))
}

func (s *colourScale) draw(c draw.Canvas) {
	const tallest = 3.5 * vg.Inch
	if extra := c.Size().Y - tallest; extra > 0 {
		c = draw.Crop(c, 0, 0, extra/2, -extra/2)
	}
	left, right := c.Min.X+9, c.Min.X+19
	for band := range colourBands {
		c.SetColor(bandColour(band))
		c.Fill(vg.Rectangle{Min: vg.Point{X: left, Y: c.Y(float64(band) / colourBands)}, Max: vg.Point{X: right, Y: c.Max.Y}}.Path())
	}
	a := s.gonumAxis()
	fitTicks(&a, c.Size().Y, false)
	widest := vg.Length(0)
	for _, t := range a.Tick.Marker.Ticks(a.Min, a.Max) {
		if y := c.Y(a.Norm(t.Value)); !t.IsMinor() {
			c.StrokeLine2(solid(grey, hairline), right, y, right+2.5, y)
			write(c, a.Tick.Label, vg.Point{X: right + 4.5, Y: y}, t.Label)
			widest = max(widest, a.Tick.Label.Width(t.Label))
		}
	}
	for _, level := range s.levels {
		if y := c.Y(a.Norm(level)); c.ContainsY(y) {
			c.StrokeLine2(contourHalo, left, y, right, y)
			c.StrokeLine2(contourLine, left, y, right, y)
		}
	}
	style := centred(labelText)
	name := typeset.Shorten(style, s.name, c.Size().Y+4*panelGap)
	style.Rotation = math.Pi / 2
	c.FillText(style, vg.Point{X: min(right+widest+17, c.Max.X+2), Y: c.Center().Y}, name)
}

var contourLine, contourHalo = solid(ink, 1.3), solid(white, 2.8)

// cells fills a grid with the colours of values[row][column]. xs and ys are the
// edges of the cells.
func (p *panel) cells(xs, ys []float64, values [][]float64, scale *colourScale) {
	p.x.cover(xs...)
	p.y.cover(ys...)
	p.x.tight, p.y.tight, p.noGrid = true, true, true
	p.add(func(v view) {
		colourOf := scale.colours()
		for row, line := range values {
			for start, end := 0, 0; start < len(line); start = end {
				colour := colourOf(line[start])
				for end < len(line) && colourOf(line[end]) == colour {
					end++
				}
				// Each cell reaches under the later ones, or white would show at the seams.
				a, b := v.at(xs[start], ys[row]), v.at(xs[end], ys[row+1])
				b.X += vg.Length(math.Copysign(0.6, float64(b.X-a.X)))
				b.Y += vg.Length(math.Copysign(0.6, float64(b.Y-a.Y)))
				v.fillBox(colour, a, b)
			}
		}
	})
}
