package hlb

import (
	"cmp"
	"fmt"

	"example.org/hlblab/hlb/ga"
)

// A Method is a way to search for controls.
type Method int

const (
	// DefaultMethod is a real-coded genetic algorithm on log(1 − m) and
	// log(1 − p), with 64 individuals for 10 generations, and then a local polish.
	DefaultMethod Method = iota
	// PaperMethod is the paper's genetic algorithm, with 16 bits for each control
	// and 500 individuals for 15 generations. It often ends short of the optimum.
	PaperMethod
)

func (m Method) String() string {
	switch m {
	case DefaultMethod:
		return "default method"
	case PaperMethod:
		return "paper's GA"
	}
	return fmt.Sprintf("Method(%d)", int(m))
}

// Settings tune [Optimize] and [ParetoFront]. Nil or zero gives the defaults.
type Settings struct {
	Method      Method
	Seed        uint64
	Population  int                   // from 4 to 100,000
	Generations int                   // after the first, random one; at most 100,000
	Progress    func(done, total int) // such as show.Progress
}

func (s *Settings) forGA() *ga.Settings {
	return &ga.Settings{Seed: s.Seed, Population: s.Population, Generations: s.Generations, Progress: s.Progress}
}

// Optimize finds the controls that come nearest to the targets, and among those
// the ones with the least J. Targets out of reach are no error: the Result then
// is not Feasible, and holds the nearest point.
func Optimize(p Problem, settings *Settings) (*Result, error) {
	settings = cmp.Or(settings, &Settings{})
	if settings.Method != DefaultMethod && settings.Method != PaperMethod {
		return nil, fmt.Errorf("hlb: Method is %d; it must be DefaultMethod or PaperMethod", int(settings.Method))
	}
	s, err := newTargetedSearch(p, settings.Method)
	if err != nil {
		return nil, err
	}
	var found *ga.Result
	if settings.Method == PaperMethod {
		found, err = ga.Binary(s.inThousandths(), settings.forGA())
	} else {
		found, err = s.minimize(settings.forGA())
	}
	if err != nil {
		return nil, fmt.Errorf("hlb: %w", err)
	}
	return s.result(settings.Method, found)
}

func newTargetedSearch(p Problem, method Method) (*search, error) {
	s, err := newSearch(p, method)
	if err != nil {
		return nil, err
	}
	return s, p.checkTargets()
}

func (s *search) minimize(settings *ga.Settings) (*ga.Result, error) {
	found, err := ga.Minimize(s.inOdds(), settings)
	if err != nil {
		return nil, err
	}
	inTrees := s.inTrees()
	polished, err := ga.Polish(inTrees, found.Best.X)
	if err == nil && !polished.Best.Feasible {
		// The nearest point in odds need not lie close to the nearest in trees.
		inTrees.Guesses = [][]float64{polished.Best.X}
		polished, err = ga.Minimize(inTrees, &ga.Settings{Seed: settings.Seed})
	}
	if err != nil {
		return nil, err
	}
	return &ga.Result{Best: polished.Best, History: append(found.History, polished.Best)}, nil
}

// Breeder returns [PaperMethod] at its step 0, to be taken on one step at a
// time. The variables are the controls in the order m1, n1, m2, n2, …; the
// objective is J, and the constraints are the trees rogued beyond each target.
func (p Problem) Breeder(population int, seed uint64) (*ga.Breeder, error) {
	s, err := newTargetedSearch(p, PaperMethod)
	if err != nil {
		return nil, err
	}
	return ga.NewBreeder(s.inThousandths(), population, seed)
}
