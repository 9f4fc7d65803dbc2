package show

import (
	"errors"
	"fmt"
	"slices"

	"example.org/hlblab/internal/numeric"
)

// Labels names the horizontal and the vertical axis. An empty name changes nothing.
func (f *Figure) Labels(x, y string) *Figure {
	return f.change("Figure.Labels", func() error {
		f.labelAxes(x, y)
		return nil
	})
}

// labelAxes labels the outer axes of the grid.
func (f *Figure) labelAxes(x, y string) {
	for i, p := range f.panels {
		if x != "" && (i+f.columns >= len(f.panels) || p.plot.X.Label.Text != "") {
			p.plot.X.Label.Text = x
		}
		if y != "" && (i%f.columns == 0 || p.plot.Y.Label.Text != "") {
			p.plot.Y.Label.Text = y
		}
	}
}

// XRange sets the ends of the horizontal axis.
func (f *Figure) XRange(from, to float64) *Figure {
	return f.changeAxes("Figure.XRange", func(p *panel) error { return p.x.limit(from, to) })
}

// YRange sets the ends of the vertical axis.
func (f *Figure) YRange(from, to float64) *Figure {
	return f.changeAxes("Figure.YRange", func(p *panel) error { return p.y.limit(from, to) })
}

// LogX makes the horizontal axis logarithmic. If that leaves out values of zero
// or less, a note under the figure says so.
func (f *Figure) LogX() *Figure {
	return f.changeAxes("Figure.LogX", func(p *panel) error { return p.x.makeLog() })
}

// LogY is LogX for the vertical axis.
func (f *Figure) LogY() *Figure {
	return f.changeAxes("Figure.LogY", func(p *panel) error { return p.y.makeLog() })
}

// HLine draws a dashed horizontal line, such as a threshold, with an optional label.
func (f *Figure) HLine(y float64, label string) *Figure {
	return f.changeAxes("Figure.HLine", func(p *panel) error {
		if !numeric.Finite(y) {
			return fmt.Errorf("y is %v; it must be finite", y)
		}
		p.hline(y, label, referenceLine)
		return nil
	})
}

// VLine draws a dashed vertical line with an optional label.
func (f *Figure) VLine(x float64, label string) *Figure {
	return f.changeAxes("Figure.VLine", func(p *panel) error {
		if !numeric.Finite(x) {
			return fmt.Errorf("x is %v; it must be finite", x)
		}
		p.vline(x, label, referenceLine)
		return nil
	})
}

// Add draws more series on a figure of one panel, such as published results
// beside a Pareto front.
func (f *Figure) Add(series ...Series) *Figure {
	return f.change("Figure.Add", func() error {
		if len(f.panels) != 1 {
			return errors.New("the figure has several panels; reach one through Plots")
		}
		details, err := f.addSeries(f.panels[0], series)
		if err != nil {
			return err
		}
		f.summary += " " + sentence("Also", details)
		f.rescale()
		return nil
	})
}

func (f *Figure) changeAxes(name string, edit func(*panel) error) *Figure {
	return f.change(name, func() error {
		for _, p := range f.panels {
			if err := edit(p); err != nil {
				return err
			}
		}
		f.rescale()
		return nil
	})
}

func (f *Figure) rescale() {
	for _, p := range f.panels {
		p.x.apply(&p.plot.X)
		p.y.apply(&p.plot.Y)
	}
}

func (f *Figure) note(text string) {
	if !slices.Contains(f.notes, text) {
		f.notes = append(f.notes, text)
	}
}

// footnotes are what a reader must know about the picture.
func (f *Figure) footnotes() []string {
	for _, p := range f.panels {
		if p.x.hidesValues() || p.y.hidesValues() {
			return append([]string{"Values of zero or less lie off the logarithmic axis."}, f.notes...)
		}
	}
	return f.notes
}
