package ga

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// ZDT1 has 30 variables, and its front is f2 = 1 − √f1 for f1 from 0 to 1.
func TestParetoOnZDT1(t *testing.T) {
	zdt1 := ParetoProblem{Lower: make([]float64, 30), Upper: slices.Repeat([]float64{1}, 30), Evaluate: func(x []float64) [2]float64 {
		g := 1 + 9*floats.Sum(x[1:])/29
		return [2]float64{x[0], g * (1 - math.Sqrt(x[0]/g))}
	}}
	for seed := range uint64(3) {
		front, previous := must(Pareto(zdt1, &Settings{Seed: seed})), 0.0
		for _, c := range front {
			f1, f2 := c.Objectives[0], c.Objectives[1]
			if above := f2 - (1 - math.Sqrt(f1)); above > 0.02 || f1-previous > 0.05 {
				t.Errorf("seed %d: (%.3f, %.3f) is %.3f above the front and %.3f past its neighbour", seed, f1, f2, above, f1-previous)
			}
			previous = f1
		}
		if previous < 0.99 {
			t.Errorf("seed %d: the front ends at %.3f, want 1", seed, previous)
		}
	}
}

func TestParetoLeavesOutFailedPoints(t *testing.T) {
	front := must(Pareto(ParetoProblem{Lower: []float64{-1}, Upper: []float64{1}, Evaluate: func(x []float64) [2]float64 {
		return [2]float64{x[0], -math.Sqrt(x[0])}
	}}, &Settings{Generations: 20}))
	if first := front[0].X[0]; len(front) < 50 || first < 0 || first > 0.01 {
		t.Errorf("got %d points from %v, want a front from 0", len(front), first)
	}
}
