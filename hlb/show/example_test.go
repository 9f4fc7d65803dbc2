package show_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"

	"example.org/hlblab/hlb"
	"example.org/hlblab/hlb/show"
	"example.org/hlblab/hlb/table"
)

// Outside a notebook, a figure prints its description.
func ExampleTrajectory() {
	m := hlb.Baseline().With(hlb.Mechanical{M: 0.29, N: 0.395}, hlb.Mechanical{M: 0.07, N: 0.67})
	show.Trajectory(hlb.Must(m.Simulate(60)), hlb.Asymptomatic)
	// Output: Epidemic over 60 months: orchard 1, A peaks at 1,141 in month 4.9; orchard 2, A peaks at 1,461 in month 3.5.
}

func ExampleFigure_Save() {
	folder := hlb.Must(os.MkdirTemp("", "figures"))
	defer os.RemoveAll(folder)

	decay := show.Curve("decay", 0, 2, func(t float64) float64 { return math.Exp(-t) })
	figure := show.Lines(decay).Labels("Time (months)", "Share left").LogY().Size(3.5, 2.5)
	fmt.Println(figure.Save(filepath.Join(folder, "decay.pdf")))
	// Output:
	// Plot: decay has y from 0.1353 to 1 for x from 0 to 2.
	// <nil>
}

func ExampleGrid() {
	study := hlb.Study{Ranges: []hlb.Range{{Name: "m1", Max: 0.9999}, {Name: "m2", Max: 0.9999}}, Output: hlb.Model.R0, OutputName: "R0"}
	show.Grid(hlb.Must(hlb.Baseline().Sweep(study, 40)), 1)
	// Output: Sweep: R0 from 0.2154 to 21.54 for m1 from 0 to 0.9999 and m2 from 0 to 0.9999. A contour marks 1.
}

func ExampleSpread() {
	show.Spread(show.Group{Name: "cost", Values: []float64{12400, 11900, 13100}}).HLine(11852.7, "optimum")
	// Output: Spread: cost has 3 values from 11,900 to 13,100, median 12,400.
}

func ExampleSlider() {
	show.Slider("φ12", []float64{0, 0.35}, func(share float64) *show.Figure {
		m := hlb.Must(hlb.Baseline().Set("φ12", share))
		return show.Bars([]string{"R0"}, show.Group{Values: []float64{hlb.Must(m.R0())}})
	})
	// Output:
	// Slider with 2 frames.
	// φ12 = 0: Bars: R0, 21.52.
	// φ12 = 0.35: Bars: R0, 23.47.
}

func ExampleTable() {
	t := table.New("Local R0", "orchard", "R0")
	t.Add("north", 21.5)
	show.Table(t)
	// Output:
	// Local R0
	// orchard    R0
	// north    21.5
}

func ExampleProgress() {
	report := show.Progress("Counting")
	for i := range 100 {
		report(i+1, 100)
	}
	// Output: Counting: done
}
