package hlb

import (
	"cmp"
	"fmt"
	"math"

	"example.org/hlblab/hlb/table"
	"example.org/hlblab/internal/parallel"
)

const maxSweepPoints = 1000

// An Axis is the values that one parameter takes in a Grid.
type Axis struct {
	Name   string
	Values []float64
	// NearOne marks the controls m and p. They matter in a sliver below 1, so
	// their values are evenly spaced in log(1 − value).
	NearOne bool
}

// A Grid is an output at every combination of the values of one or two parameters.
type Grid struct {
	Axes       []Axis
	OutputName string
	// Output[i][j] belongs to value i of the first axis and value j of the
	// second. With one axis, j is 0.
	Output [][]float64
}

// Sweep evaluates a study of one or two ranges on a grid, with from 2 to 1,000
// points along each range, both ends included.
func (m Model) Sweep(s Study, points int) (*Grid, error) {
	problem, err := m.studyProblem(s)
	switch {
	case err != nil:
		return nil, err
	case len(s.Ranges) != 1 && len(s.Ranges) != 2:
		return nil, fmt.Errorf("hlb: Study.Ranges has %d entries; Sweep takes 1 or 2", len(s.Ranges))
	case points < 2 || points > maxSweepPoints:
		return nil, fmt.Errorf("hlb: points is %d; it must be from 2 to %d", points, maxSweepPoints)
	}
	g := &Grid{OutputName: cmp.Or(s.OutputName, "output"), Output: make([][]float64, points)}
	for _, r := range s.Ranges {
		axis, err := m.axis(r, points)
		if err != nil {
			return nil, err
		}
		g.Axes = append(g.Axes, axis)
	}
	width := 1
	if len(g.Axes) == 2 {
		width = points
	}
	for i := range g.Output {
		g.Output[i] = make([]float64, width)
	}
	err = parallel.For(points*width, nil, func(k int) error {
		i, j := k/width, k%width
		x := g.point(i, j)
		value, err := problem.Output(x)
		if err == nil && (math.IsNaN(value) || math.IsInf(value, 0)) {
			err = fmt.Errorf("%s is %v; it must be finite", g.OutputName, value)
		}
		if err != nil {
			return fmt.Errorf("hlb: Sweep failed at %v = %v: %w", g.names(), x, err)
		}
		g.Output[i][j] = value
		return nil
	})
	if err != nil {
		return nil, err
	}
	return g, nil
}

func (m Model) axis(r Range, points int) (Axis, error) {
	if !(r.Min < r.Max) {
		return Axis{}, fmt.Errorf("hlb: the range of %s is from %v to %v; Min must be below Max", r.Name, r.Min, r.Max)
	}
	for _, end := range []float64{r.Min, r.Max} {
		if _, err := m.Set(r.Name, end); err != nil {
			return Axis{}, err
		}
	}
	p, err := m.parameter(r.Name)
	axis := Axis{r.Name, evenly(r.Min, r.Max, points-1), p.kind == leverParameter && actsNearOne(p.index)}
	if axis.NearOne {
		for i, strength := range evenly(toStrength(r.Min), toStrength(r.Max), points-1)[1 : points-1] {
			axis.Values[i+1] = fromStrength(strength)
		}
	}
	return axis, err
}

func (g *Grid) point(i, j int) []float64 {
	x := []float64{g.Axes[0].Values[i]}
	if len(g.Axes) == 2 {
		x = append(x, g.Axes[1].Values[j])
	}
	return x
}

func (g *Grid) names() []string {
	var names []string
	for _, axis := range g.Axes {
		names = append(names, axis.Name)
	}
	return names
}

// Table lists the grid, one point a row.
func (g *Grid) Table() table.Table {
	t := table.New("", append(g.names(), g.OutputName)...)
	for i, outputs := range g.Output {
		for j, output := range outputs {
			var row []any
			for _, x := range g.point(i, j) {
				row = append(row, x)
			}
			t.Add(append(row, output)...)
		}
	}
	return t
}

func (g *Grid) String() string { return g.Table().String() }
