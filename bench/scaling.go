package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"

	"example.org/hlblab/hlb"
	"example.org/hlblab/hlb/sensitivity"
	"example.org/hlblab/hlb/table"
	"example.org/hlblab/internal/numeric"
)

// prcc is the paper's sensitivity analysis, with two controls in each orchard.
func prcc(first, second string) func() error {
	study := hlb.Study{Output: hlb.Model.R0, OutputName: "R0"}
	for _, name := range []string{first + "1", second + "1", first + "2", second + "2", "φ12"} {
		study.Ranges = append(study.Ranges, hlb.Range{Name: name, Max: 1})
	}
	return func() error { return errorOf(hlb.Baseline().PRCC(study, &sensitivity.Settings{Samples: 100_000})) }
}

func (b *bench) sensitivity() (table.Table, error) {
	defer useCores(2)()
	t := table.New("100,000 samples of R0 with their PRCC, on two cores", "Inputs", "Median time (s)")
	for _, c := range [][2]string{{"m", "n"}, {"p", "q"}} {
		runs, err := timed(prcc(c[0], c[1])).repeat()
		if err != nil {
			return t, err
		}
		t.Add(fmt.Sprintf("%[1]s1, %[2]s1, %[1]s2, %[2]s2, φ12", c[0], c[1]), rounded(numeric.Median(runs)))
	}
	return t, nil
}

func (b *bench) cores() (table.Table, error) {
	t := table.New("One core and two", "Batch", "One core (ms)", "Two cores (ms)", "Speed-up")
	if runtime.NumCPU() < 2 {
		t.Note = "**This machine has one core**, so there can be no speed-up."
	}
	optimize := func(method hlb.Method) func() error {
		problem := example{Strategy: "chemical", Targets: [2]float64{1000, 1000}}.problem()
		return func() error { return errorOf(hlb.Optimize(problem, &hlb.Settings{Method: method})) }
	}
	sweep := func(output func(hlb.Model) (float64, error), points int) func() error {
		study := hlb.Study{Output: output, Ranges: []hlb.Range{{Name: "p1", Min: 0.9, Max: 0.999}, {Name: "p2", Min: 0.9, Max: 0.999}}}
		return func() error { return errorOf(hlb.Baseline().Sweep(study, points)) }
	}
	for _, batch := range []struct {
		name string
		work func() error
	}{
		{"GA, default method", optimize(hlb.DefaultMethod)},
		{"GA, the paper's method", optimize(hlb.PaperMethod)},
		{"100,000 samples of R0, with PRCC", prcc("m", "n")},
		{"map of R0, 300 × 300", sweep(hlb.Model.R0, 300)},
		{"map of trees lost, 100 × 100", sweep(hlb.Model.TreesLost, 100)},
	} {
		// A shared machine's speed drifts, so the two take turns and the fastest runs count.
		seconds := [2]float64{math.Inf(1), math.Inf(1)}
		for turn := range 10 {
			restore := useCores(turn%2 + 1)
			runs, err := timed(batch.work).repeat()
			restore()
			if err != nil {
				return t, err
			}
			seconds[turn%2] = min(seconds[turn%2], slices.Min(runs))
		}
		t.Add(batch.name, rounded(1e3*seconds[0]), rounded(1e3*seconds[1]), times(seconds[0]/seconds[1]))
	}
	return t, nil
}

// sparseRegion scatters n orchards about a square grid of 1 km, each linked to
// those within 1.3 km, with one infected tree in a corner.
func sparseRegion(n int) (m hlb.Model, err error) {
	random := rand.New(rand.NewPCG(1, 0))
	side := int(math.Ceil(math.Sqrt(float64(n))))
	var locations []hlb.Location
	for i := range n {
		o := hlb.Baseline().Orchards[min(i, 1)]
		o.Trees = float64(1000 + random.IntN(1001))
		m.Orchards = append(m.Orchards, o)
		locations = append(locations, hlb.Location{X: float64(i%side) + 0.2*random.Float64(), Y: float64(i/side) + 0.2*random.Float64()})
	}
	m.Residence, err = hlb.Disperse(locations, hlb.Dispersal{Scale: 0.5, Cutoff: 1.3})
	return m, err
}

func (b *bench) regions() (table.Table, error) {
	defer useCores(1)()
	t := table.New("Sparse regions, on one core", "Orchards", "R0 (ms)",
		"FinalSize, one infected tree (ms)", "The same with p = 0.995 (ms)", "FinalSize, one in every tenth orchard (ms)")
	for _, n := range []int{20, 50, 100, 200, 1000} {
		m, err := sparseRegion(n)
		if err != nil {
			return t, err
		}
		sprayed := m.With(slices.Repeat([]hlb.Control{hlb.Chemical{P: 0.995}}, n)...)
		widespread := m.With()
		for i := 0; i < n; i += 10 {
			widespread.Orchards[i].InitialInfected = 1
		}
		row := []any{n}
		for _, work := range []func() error{
			func() error { return errorOf(m.R0()) },
			func() error { return errorOf(m.FinalSize()) },
			func() error { return errorOf(sprayed.FinalSize()) },
			func() error { return errorOf(widespread.FinalSize()) },
		} {
			runs, err := timed(work).repeat()
			if err != nil {
				return t, err
			}
			row = append(row, rounded(1e3*numeric.Median(runs)))
		}
		t.Add(row...)
	}
	return t, nil
}
