package paper

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats/scalar"

	"example.org/hlblab/hlb"
	"example.org/hlblab/hlb/table"
	"example.org/hlblab/internal/numeric"
)

const maxSeeds = 1000

// An Example is one of the paper's six optimisations.
type Example struct {
	Name    string
	Problem hlb.Problem

	Cost        float64 // as published
	Generations int     // that the paper says its algorithm needed
}

// A Contest is the two methods' results on one example, seed by seed.
type Contest struct {
	Example        Example
	Paper, Default []*hlb.Result
}

// Contest solves the example by both methods, with the seeds from 1 to seeds.
func (e Example) Contest(seeds int) (*Contest, error) {
	if seeds < 1 || seeds > maxSeeds {
		return nil, fmt.Errorf("paper: seeds is %d; it must be from 1 to %d", seeds, maxSeeds)
	}
	c := &Contest{Example: e}
	for seed := uint64(1); seed <= uint64(seeds); seed++ {
		theirs, err := hlb.Optimize(e.Problem, &hlb.Settings{Method: hlb.PaperMethod, Seed: seed})
		if err != nil {
			return nil, err
		}
		ours, err := hlb.Optimize(e.Problem, &hlb.Settings{Seed: seed})
		if err != nil {
			return nil, err
		}
		c.Paper, c.Default = append(c.Paper, theirs), append(c.Default, ours)
	}
	return c, nil
}

// Costs returns the cost of each result.
func Costs(results []*hlb.Result) []float64 {
	costs := make([]float64, len(results))
	for k, r := range results {
		costs[k] = r.Cost
	}
	return costs
}

// Table summarises each method over the seeds.
func (c *Contest) Table() table.Table {
	t := table.New(fmt.Sprintf("%s, %v control, %d seeds", c.Example.Name, c.Example.Problem.Strategy, len(c.Paper)),
		"method", "lowest cost", "median", "highest", "seeds on target", "worst miss (trees)")
	for _, results := range [][]*hlb.Result{c.Paper, c.Default} {
		costs, onTarget, worst := slices.Sorted(slices.Values(Costs(results))), 0, 0.0
		for _, r := range results {
			if r.Feasible {
				onTarget++
			}
			for i, target := range r.Problem.Targets {
				worst = max(worst, math.Abs(r.Outcome.Rogued[i]-target))
			}
		}
		t.Add(results[0].Method, scalar.Round(costs[0], 1), scalar.Round(numeric.Median(costs), 1), scalar.Round(costs[len(costs)-1], 1), onTarget, scalar.Round(worst, 1))
	}
	t.Note = fmt.Sprintf("The published cost is %g. A run that misses its targets can cost less than the optimum.", c.Example.Cost)
	return t
}

func (c *Contest) String() string { return c.Table().String() }
