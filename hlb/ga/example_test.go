package ga_test

import (
	"fmt"
	"log"

	"example.org/hlblab/hlb/ga"
)

// The rectangle of area 2 with the shortest three-sided fence.
func ExampleMinimize() {
	result, err := ga.Minimize(ga.Problem{
		Lower: []float64{0, 0},
		Upper: []float64{10, 10},
		Evaluate: func(x []float64) ga.Fitness {
			return ga.Fitness{Objective: 2*x[0] + x[1], Equal: []float64{x[0]*x[1] - 2}}
		},
	}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f %v\n", result.Best.X, result.Best.Feasible)
	// Output: [1.00 2.00] true
}

// Being near 0 and being near 2 conflict only between the two.
func ExamplePareto() {
	front, err := ga.Pareto(ga.ParetoProblem{
		Lower:    []float64{-10},
		Upper:    []float64{10},
		Evaluate: func(x []float64) [2]float64 { return [2]float64{x[0] * x[0], (x[0] - 2) * (x[0] - 2)} },
	}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("the front ends at %.1f\n", front[len(front)-1].X[0])
	// Output: the front ends at 2.0
}
