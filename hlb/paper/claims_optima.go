package paper

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"example.org/hlblab/hlb"
	"example.org/hlblab/internal/numeric"
)

// An optimum is an example, solved by the default method.
type optimum struct {
	Example
	best *hlb.Result
}

func (o optimum) title() string { return fmt.Sprintf("%v %s", o.Problem.Strategy, o.Name) }

func solveExamples() ([]optimum, error) {
	var optima []optimum
	for _, e := range slices.Concat(Mechanical().Examples, Chemical().Examples) {
		best, err := hlb.Optimize(e.Problem, nil)
		if err != nil {
			return nil, err
		}
		optima = append(optima, optimum{e, best})
	}
	return optima, nil
}

func finalSizeClaims(optima []optimum) (Claims, error) {
	const share = 0.02
	// The formula turns on q, so chemical Example 2 is solved with q held fixed.
	var atFixedQ []hlb.Model
	for _, q := range []float64{0, 0.5} {
		p := Chemical().Examples[1].Problem
		p.Lower, p.Upper = []hlb.Control{hlb.Chemical{Q: q}}, []hlb.Control{hlb.Chemical{P: 0.999999, Q: q}}
		best, err := hlb.Optimize(p, nil)
		if err != nil {
			return nil, err
		}
		atFixedQ = append(atFixedQ, best.Model())
	}
	mechanical1, chemical, killing := optima[0].best.Model(), atFixedQ[0], atFixedQ[1]
	first := func(f *Formulas) float64 { return f.Healthy[0] }
	var claims Claims
	for _, c := range []struct {
		where, what string
		model       hlb.Model
		orchard     int
		formula     func(*Formulas) float64
		why         string
	}{
		{"§3.2", "S1(∞), chemical Example 2, q = 0", chemical, 0, first, "Few psyllids are infected, as the formula assumes."},
		{"§3.2", "S2(∞), chemical Example 2, q = 0", chemical, 1, func(f *Formulas) float64 { return f.Healthy[1] }, "Few psyllids are infected, as the formula assumes."},
		{"§3.2", "S1(∞), chemical Example 2, q = 0.5", killing, 0, first, "The formula counts the psyllids as they were before spraying."},
		{"§3.2", "S1(∞), mechanical Example 1", mechanical1, 0, first, "Nets leave many psyllids infected, and the formula assumes few."},
		{"App. B", "first form of S2(∞), q = 0", chemical, 1, func(f *Formulas) float64 { return f.HealthyAppendix }, "Its second exponent has the wrong sign; the final form is right."},
	} {
		printed, err1 := Printed(c.model)
		outcome, err2 := c.model.FinalSize()
		if err := cmp.Or(err1, err2); err != nil {
			return nil, err
		}
		claims = append(claims, near(c.where, c.what, c.formula(printed), outcome.Healthy[c.orchard], share, c.why))
	}
	return claims, nil
}

func costClaims(optima []optimum) (Claims, error) {
	var claims Claims
	for _, o := range optima {
		c := near("§4.2", "cost, "+o.title(), o.Cost, o.best.Cost, 0.01, "What gap there is fits a control period that the paper leaves unstated.")
		switch {
		case !o.best.Feasible:
			c.Verdict, c.Why = Differs, o.best.Shortfall
		case c.Verdict == Differs && o.best.Cost < o.Cost:
			c.Verdict, c.Why = ImprovedOn, "The optimum has n = 0; any larger n keeps infected trees standing for longer."
		}
		claims = append(claims, c)
	}
	return claims, nil
}

const (
	generationSeeds = 3
	// reachedShare of a target is about what can be told apart in a figure.
	reachedShare    = 0.02
	mostGenerations = 20
)

func generationClaims(optima []optimum) (Claims, error) {
	var claims Claims
	for _, o := range optima {
		needed := make([]float64, generationSeeds)
		for k := range needed {
			var err error
			if needed[k], err = generationsNeeded(o.Problem, uint64(k+1)); err != nil {
				return nil, err
			}
		}
		ours := number(numeric.Median(needed))
		if numeric.Median(needed) > mostGenerations {
			ours = fmt.Sprint("over ", mostGenerations)
		}
		claims = append(claims, Claim{"Figs. 5, 7", "generations, " + o.title(), fmt.Sprint(o.Generations), ours, "no more",
			verdict(numeric.Median(needed) <= float64(o.Generations)),
			fmt.Sprintf("Median of %d seeds, to within %g%% of both targets; the population of 500 is our choice, and matters.", generationSeeds, 100*reachedShare)})
	}
	return claims, nil
}

func generationsNeeded(p hlb.Problem, seed uint64) (float64, error) {
	b, err := p.Breeder(500, seed)
	if err != nil {
		return 0, err
	}
	generation := 0
	for ; generation <= mostGenerations; generation++ {
		best, _ := b.Parents()
		reached := len(best.Equal) > 0
		for i, miss := range best.Equal {
			reached = reached && math.Abs(miss) <= reachedShare*p.Targets[i]
		}
		if reached {
			break
		}
		b.Advance()
	}
	return float64(generation), nil
}
