package main

import (
	"fmt"
	"math"
	"slices"
	"time"

	"example.org/hlblab/hlb"
	"example.org/hlblab/hlb/table"
	"example.org/hlblab/internal/numeric"
)

// A search succeeds within these distances of the reference optimum.
const (
	targetTolerance = 0.5    // trees
	costTolerance   = 0.0005 // of the cost, upwards
)

// An example is one of the paper's six problems, with its least cost.
type example struct {
	Strategy string
	Targets  [2]float64
	Cost     float64
}

func (b *bench) examples() (examples []example, err error) {
	err = readJSON(b.path("hlb/testdata/optima.json"), &examples)
	return examples, err
}

func (e example) String() string {
	return fmt.Sprintf("%s %g, %g", e.Strategy, e.Targets[0], e.Targets[1])
}

func (e example) problem() hlb.Problem {
	p := hlb.Problem{Model: hlb.Baseline(), Strategy: hlb.ChemicalStrategy, Targets: e.Targets[:]}
	if e.Strategy == "mechanical" {
		p.Strategy = hlb.MechanicalStrategy
	}
	return p
}

// A searchFunc returns the model under the controls that it found.
type searchFunc func(e example, seed uint64) (found hlb.Model, seconds float64, err error)

func searchBy(method hlb.Method) searchFunc {
	return func(e example, seed uint64) (hlb.Model, float64, error) {
		start := time.Now()
		result, err := hlb.Optimize(e.problem(), &hlb.Settings{Method: method, Seed: seed})
		seconds := time.Since(start).Seconds()
		if err != nil {
			return hlb.Model{}, 0, err
		}
		return result.Model(), seconds, nil
	}
}

// trials are the outcomes of searches, one entry each.
type trials struct {
	seconds, gaps, misses []float64
	successes             int
}

// try runs seeds from 1 up, and scores every answer alike, whoever found it.
func (search searchFunc) try(e example, seeds int) (trials, error) {
	var t trials
	for i := range uint64(seeds) {
		found, seconds, err := search(e, 1+i)
		if err != nil {
			return t, err
		}
		score, err := found.Score(nil)
		if err != nil {
			return t, err
		}
		outcome, err := found.FinalSize()
		if err != nil {
			return t, err
		}
		gap := score.Cost/e.Cost - 1
		miss := max(math.Abs(outcome.Rogued[0]-e.Targets[0]), math.Abs(outcome.Rogued[1]-e.Targets[1]))
		t.seconds, t.gaps, t.misses = append(t.seconds, seconds), append(t.gaps, gap), append(t.misses, miss)
		if gap <= costTolerance && miss <= targetTolerance {
			t.successes++
		}
	}
	return t, nil
}

// row gives the successes, the median time, and the gap and miss that pick chooses.
func (t trials) row(pick func([]float64) float64) []any {
	percent := math.Round(1e5*pick(t.gaps))/1e3 + 0 // adding 0 turns −0 into 0
	return []any{
		fmt.Sprintf("%d of %d", t.successes, len(t.seconds)), rounded(numeric.Median(t.seconds)),
		fmt.Sprintf("%+.3f%%", percent), fmt.Sprintf("%.3f", pick(t.misses)),
	}
}

func (b *bench) seeds() (table.Table, error) {
	defer useCores(2)()
	t := table.New("The default method with 100 seeds, on two cores",
		"Example", "Successes", "Median time (s)", "Largest cost gap", "Largest miss (trees)")
	examples, err := b.examples()
	if err != nil {
		return t, err
	}
	for _, e := range examples {
		result, err := searchBy(hlb.DefaultMethod).try(e, 100)
		if err != nil {
			return t, err
		}
		t.Add(append([]any{e}, result.row(slices.Max)...)...)
	}
	return t, nil
}
