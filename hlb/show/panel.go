package show

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A panel is one gonum plot of a figure.
type panel struct {
	plot       *plot.Plot
	x, y       *axis
	adopted    bool   // made by the user
	equalScale bool   // a map: a unit is as long on both axes
	heading    string // of the row that this panel starts
	noGrid     bool
	labels     []label
	obstacles  []obstacle
}

// newPanel appends an empty panel in the house style.
func (f *Figure) newPanel(title string) *panel {
	p := &panel{plot: plot.New(), x: newAxis(), y: newAxis()}
	p.plot.BackgroundColor = nil
	p.plot.Title.Text, p.plot.Title.Padding = title, 4
	p.plot.Title.TextStyle = textStyle(labelText)
	p.plot.Legend.TextStyle = textStyle(tickText)
	for _, a := range []*plot.Axis{&p.plot.X, &p.plot.Y} {
		ticks := textStyle(tickText)
		ticks.XAlign, ticks.YAlign = a.Tick.Label.XAlign, a.Tick.Label.YAlign
		a.Tick.Label, a.Tick.Length = ticks, 3.5
		a.Label.TextStyle, a.Label.Padding = centred(labelText), 3
		a.LineStyle, a.Tick.LineStyle = solid(grey, hairline), solid(grey, hairline)
		a.Padding = 0
	}
	p.add(p.drawGrid)
	f.panels = append(f.panels, p)
	return p
}

// newSketch appends a panel without axes, for a drawing in these units.
func (f *Figure) newSketch(width, height float64) *panel {
	p := f.newPanel("")
	p.x.adopted, p.y.adopted, p.noGrid, p.equalScale = true, true, true, true
	p.plot.X.Min, p.plot.X.Max, p.plot.Y.Min, p.plot.Y.Max = 0, width, 0, height
	p.plot.HideAxes()
	return p
}

func adoptedPanel(own *plot.Plot) *panel {
	p := &panel{plot: own, x: newAxis(), y: newAxis(), adopted: true}
	p.x.adopted, p.y.adopted = true, true
	p.x.cover(own.X.Min, own.X.Max)
	p.y.cover(own.Y.Min, own.Y.Max)
	return p
}

// A view is the data area of a panel while it is being drawn.
type view struct {
	draw.Canvas
	plot *plot.Plot
}

// at places a data point. Far-off points are pulled in to where the rasteriser's
// fixed-point numbers cannot overflow.
func (v view) at(x, y float64) vg.Point {
	const far = 1e4
	return vg.Point{X: v.X(min(max(v.plot.X.Norm(x), -far), far)), Y: v.Y(min(max(v.plot.Y.Norm(y), -far), far))}
}

// A layer is a gonum plotter made of a function.
type layer func(view)

func (l layer) Plot(c draw.Canvas, p *plot.Plot) { l(view{c, p}) }

func (p *panel) add(l layer) { p.plot.Add(l) }

func (p *panel) drawGrid(v view) {
	if p.noGrid {
		return
	}
	style := solid(gridGrey, hairline)
	if p.y.names != nil {
		for _, t := range v.plot.X.Tick.Marker.Ticks(v.plot.X.Min, v.plot.X.Max) {
			if x := v.X(v.plot.X.Norm(t.Value)); !t.IsMinor() && x > v.Min.X+1 {
				v.StrokeLine2(style, x, v.Min.Y, x, v.Max.Y)
			}
		}
		return
	}
	for _, t := range v.plot.Y.Tick.Marker.Ticks(v.plot.Y.Min, v.plot.Y.Max) {
		if y := v.Y(v.plot.Y.Norm(t.Value)); !t.IsMinor() && y > v.Min.Y+1 {
			v.StrokeLine2(style, v.Min.X, y, v.Max.X, y)
		}
	}
}

// equalizeScales widens one axis until a unit is as long on both.
func equalizeScales(p *plot.Plot, area vg.Point) {
	perPoint := math.Max((p.X.Max-p.X.Min)/float64(area.X), (p.Y.Max-p.Y.Min)/float64(area.Y))
	widen := func(a *plot.Axis, length vg.Length) {
		middle, half := (a.Min+a.Max)/2, perPoint*float64(length)/2
		a.Min, a.Max = middle-half, middle+half
	}
	widen(&p.X, area.X)
	widen(&p.Y, area.Y)
}
