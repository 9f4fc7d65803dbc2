package show

import (
	"errors"
	"math"
	"strings"

	"golang.org/x/image/font"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.org/hlblab/hlb/show/internal/typeset"
)

const (
	maxPanels = 36

	pageMargin vg.Length = 6
	panelGap   vg.Length = 10
)

// arrange sets the panels in a grid and gives the figure a size to suit.
func (f *Figure) arrange(columns int) {
	f.columns = columns
	if len(f.panels) == 1 {
		return
	}
	rowHeight := 2.2
	if columns > 2 || f.rows() > 2 {
		rowHeight = 1.75
	}
	f.width = max(pageWidth, 1.6*float64(columns))
	f.height = min(0.8+rowHeight*float64(f.rows()), largestSide)
}

func (f *Figure) rows() int { return (len(f.panels) + f.columns - 1) / f.columns }

// draw fills the page from its edges inwards.
func (f *Figure) draw(c draw.Canvas) {
	c = draw.Crop(c, pageMargin, -pageMargin, pageMargin, -pageMargin)
	if f.title != "" {
		style := centred(titleText)
		title := typeset.Wrap(style, f.title, c.Size().X, 2)
		write(c, style, vg.Point{X: c.Center().X, Y: c.Max.Y - style.Height(title)/2}, title)
		c.Max.Y -= style.Height(title) + 5
	}
	if notes := f.footnotes(); len(notes) > 0 {
		style := textStyle(noteText)
		style.Color = grey
		note := typeset.Wrap(style, strings.Join(notes, " "), c.Size().X, 3)
		write(c, style, vg.Point{X: c.Min.X, Y: c.Min.Y + style.Height(note)/2}, note)
		c.Min.Y += style.Height(note) + 4
	}
	c.Max.Y -= drawLegend(c, f.legend)
	if f.colourBar == nil {
		f.drawPanels(c)
		return
	}
	bar := f.drawPanels(draw.Crop(c, 0, -colourBarRoom, 0, 0))
	bar.Min.X, bar.Max.X = c.Max.X-colourBarRoom, c.Max.X
	f.colourBar.draw(draw.Canvas{Canvas: c.Canvas, Rectangle: bar})
}

var errNoRoom = errors.New("the labels leave no room for the data; choose a larger Size")

// drawPanels returns the rectangle around all the data areas.
func (f *Figure) drawPanels(c draw.Canvas) (all vg.Rectangle) {
	tiles := draw.Tiles{Rows: f.rows(), Cols: f.columns, PadX: panelGap, PadY: panelGap}
	grid := make([][]*plot.Plot, tiles.Rows)
	for row := range grid {
		grid[row] = make([]*plot.Plot, tiles.Cols)
	}
	eachPanel := func(do func(p *panel, draft *plot.Plot, tile draw.Canvas)) {
		aligned := align(grid, tiles, c)
		for i, p := range f.panels {
			do(p, grid[i/f.columns][i%f.columns], aligned[i/f.columns][i%f.columns])
		}
	}
	// Ticks and margins depend on each other. A first guess at the data area
	// settles the margins, and these settle the ticks.
	for i, p := range f.panels {
		tile := tiles.At(c, 0, 0)
		grid[i/f.columns][i%f.columns] = p.draft(tile.Size().Scale(0.8))
	}
	eachPanel(func(p *panel, draft *plot.Plot, tile draw.Canvas) {
		*draft = *p.draft(draft.DataCanvas(tile).Size())
	})
	eachPanel(func(p *panel, draft *plot.Plot, tile draw.Canvas) {
		area := draft.DataCanvas(tile)
		draft.Draw(tile)
		p.drawLabels(view{area, draft})
		if !p.adopted {
			p.drawTitles(tile, area.Rectangle, c.Max.X)
		}
		if p == f.panels[0] {
			all = area.Rectangle
		}
		all.Min.Y, all.Max.X = min(all.Min.Y, area.Min.Y), max(all.Max.X, area.Max.X)
	})
	return all
}

// align is plot.Align, which leaves panels a point or two apart when their tick
// labels overhang by different amounts, followed by a correction of that.
func align(grid [][]*plot.Plot, tiles draw.Tiles, c draw.Canvas) [][]draw.Canvas {
	aligned := plot.Align(grid, tiles, c)
	for row := range grid {
		for column, p := range grid[row] {
			if p == nil || row+column == 0 {
				continue
			}
			across, up := grid[0][column].DataCanvas(aligned[0][column]), grid[row][0].DataCanvas(aligned[row][0])
			for range 3 {
				area := p.DataCanvas(aligned[row][column])
				aligned[row][column] = draw.Crop(aligned[row][column],
					across.Min.X-area.Min.X, across.Max.X-area.Max.X, up.Min.Y-area.Min.Y, up.Max.Y-area.Max.Y)
			}
		}
	}
	return aligned
}

// draft copies the plot, fitted to a data area of this size.
func (p *panel) draft(area vg.Point) *plot.Plot {
	if !(area.X > 1 && area.Y > 1) {
		panic(errNoRoom) // gonum's drawing has no errors; attempt reports it
	}
	draft := *p.plot
	for _, style := range []*text.Style{
		&draft.Title.TextStyle, &draft.Legend.TextStyle,
		&draft.X.Label.TextStyle, &draft.Y.Label.TextStyle, &draft.X.Tick.Label, &draft.Y.Tick.Label,
	} {
		if _, plain := style.Handler.(text.Plain); plain {
			style.Handler = typeset.Handler
		}
	}
	if p.adopted {
		return &draft
	}
	draft.Title.Text = blank(p.heading) + blank(p.plot.Title.Text)
	if p.equalScale {
		equalizeScales(&draft, area)
	}
	fitTicks(&draft.X, area.X, true)
	fitTicks(&draft.Y, area.Y, false)
	draft.X.Label.Text = blank(axisTitle(&p.plot.X, area.X))
	draft.Y.Label.Text = blank(axisTitle(&p.plot.Y, area.Y))
	return &draft
}

// blank keeps the room for a text that drawTitles writes. gonum would not align
// a title with the data, and pads a logarithmic axis for a label it misplaces.
func blank(txt string) string {
	if txt == "" {
		return ""
	}
	return strings.Repeat(" \n", strings.Count(txt, "\n")+1)
}

func axisTitle(a *plot.Axis, length vg.Length) string {
	return typeset.Wrap(a.Label.TextStyle, a.Label.Text, length+panelGap, 2)
}

// drawTitles writes around the data area. A heading may run on to the page's right edge.
func (p *panel) drawTitles(tile draw.Canvas, area vg.Rectangle, right vg.Length) {
	middle := area.Min.Add(area.Max).Scale(0.5)
	tile.FillText(p.plot.X.Label.TextStyle, vg.Point{X: middle.X, Y: tile.Min.Y + 2}, axisTitle(&p.plot.X, area.Size().X))
	style, name := p.plot.Y.Label.TextStyle, axisTitle(&p.plot.Y, area.Size().Y)
	style.Rotation += math.Pi / 2
	tile.FillText(style, vg.Point{X: tile.Min.X + style.Height(name) - 2, Y: middle.Y}, name)

	style, at := p.plot.Title.TextStyle, vg.Point{X: area.Min.X, Y: area.Max.Y + 8.5}
	if title := p.plot.Title.Text; title != "" {
		write(tile, style, at, typeset.Shorten(style, title, tile.Max.X-at.X))
		at.Y += 12
	}
	style.Font.Weight = font.WeightBold
	write(tile, style, at, typeset.Shorten(style, p.heading, right-at.X))
}
