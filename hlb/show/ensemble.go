package show

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg/draw"

	"example.org/hlblab/hlb"
	"example.org/hlblab/internal/numeric"
)

const mostFanOrchards = 6

var errNoEnsemble = errors.New("the ensemble is nil or empty; it must come from Model.Ensemble")

// Ensemble draws fan charts of stochastic runs against the solution of the
// equations: a column for each orchard and a row for each compartment, by default
// the rogued trees. Of more than six orchards it draws the first six.
func Ensemble(e *hlb.Ensemble, compartments ...hlb.Compartment) *Figure {
	return newFigure("Ensemble", func(f *Figure) error {
		if e == nil || len(e.Rogued) == 0 {
			return errNoEnsemble
		}
		if len(compartments) == 0 {
			compartments = []hlb.Compartment{hlb.Rogued}
		}
		if err := checkCount("compartments", len(compartments), len(compartmentColours)); err != nil {
			return err
		}
		m := e.Model()
		equations, err := m.Simulate(e.Months())
		if err != nil {
			return err
		}
		names := literalNames(m)
		if len(names) > mostFanOrchards {
			f.note(fmt.Sprintf("These are the first %d of %s.", mostFanOrchards, counted(len(names), "orchard")))
			names = names[:mostFanOrchards]
		}
		columns := len(names)
		if len(compartments) == 1 {
			columns = columnsFor(columns)
		}
		var details []string
		for _, c := range compartments {
			for i, name := range names {
				p := f.newTimePanel(name)
				if i%columns == 0 {
					p.plot.Y.Label.Text = countOf(c)
				}
				facts, err := p.fan(e, equations, i, c)
				if err != nil {
					return err
				}
				details = append(details, name+", "+facts)
			}
			f.shareY(f.panels[len(f.panels)-len(names):])
		}
		key := grey
		if len(compartments) == 1 {
			key = compartmentColours[compartments[0]]
		}
		f.legend = []legendEntry{
			{name: "90% of runs", patch: blend(key, white, outerFan)}, {name: "50% of runs", patch: blend(key, white, innerFan)},
			{name: "median", line: solid(key, curveWidth)}, {name: "equations", line: equationLine},
		}
		f.arrange(columns)
		f.labelAxes(timeInMonths, "")
		f.summary = sentence(fmt.Sprintf("Fan chart of %s, in month %s", counted(len(e.Rogued), "run"), number(e.Months())), details)
		return nil
	})
}

// How far the bands of a fan fade towards white.
const outerFan, innerFan = 0.82, 0.55

var equationLine = draw.LineStyle{Color: ink, Width: 1.2, Dashes: dashCycle[1]}

// fan returns a phrase on the last month.
func (p *panel) fan(e *hlb.Ensemble, equations *hlb.Trajectory, orchard int, c hlb.Compartment) (string, error) {
	solved, err := equations.Curve(orchard, c)
	if err != nil {
		return "", err
	}
	var q [5]hlb.Curve
	for k, share := range []float64{0.05, 0.25, 0.5, 0.75, 0.95} {
		if q[k], err = e.Quantile(orchard, c, share); err != nil {
			return "", err
		}
	}
	months, colour := q[0].Months, compartmentColours[c]
	p.band(months, q[0].Values, q[4].Values, blend(colour, white, outerFan))
	p.band(months, q[1].Values, q[3].Values, blend(colour, white, innerFan))
	p.curve(months, q[2].Values, solid(colour, curveWidth))
	p.curve(solved.Months, solved.Values, equationLine)
	last := func(c hlb.Curve) string { return count(c.Values[len(c.Values)-1]) }
	return fmt.Sprintf("%s has median %s (90%% from %s to %s) against %s by the equations",
		c.Symbol(), last(q[2]), last(q[0]), last(q[4]), last(solved)), nil
}

// FinalSizes draws the histogram of the trees lost in each stochastic run, with
// the final size of the equations where rates are constant.
func FinalSizes(e *hlb.Ensemble) *Figure {
	return newFigure("FinalSizes", func(f *Figure) error {
		if e == nil || len(e.Rogued) == 0 {
			return errNoEnsemble
		}
		lost := slices.Sorted(slices.Values(e.TreesLost()))
		p := f.newPanel("")
		f.histogram(p, []Group{{"trees lost", lost}}, "run", keepTail)
		f.labelAxes("Trees lost in all orchards", "")
		f.colours = 1
		f.summary = fmt.Sprintf("Histogram of the trees lost in %s: %s, median %s.", counted(len(lost), "run"), extent(lost), number(numeric.Median(lost)))
		solved, err := e.Model().TreesLost()
		if errors.Is(err, hlb.ErrNotConstant) {
			return nil
		}
		p.vline(solved, "equations: "+count(solved), equationLine)
		p.y.headroom = 0.08
		f.summary += " The equations give " + count(solved) + "."
		return err
	})
}
