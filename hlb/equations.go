package hlb

import (
	"errors"
	"fmt"
)

// rates are one orchard's parameters under its control: the paper's hatted symbols.
type rates struct {
	trees       float64 // N
	betaTree    float64 // β̂τ = (1 − m)·b·πτ
	betaPsyllid float64 // β̂v = (1 − p)·ω·πv
	sigma       float64 // σ
	muTree      float64 // μτ
	roguing     float64 // r̂ = 1 − n under mechanical control, otherwise r
	recruitment float64 // Λ
	muPsyllid   float64 // μ̂v = (1 + q)·μv
}

func (o *Orchard) under(l levels) rates {
	r := rates{
		trees:       o.Trees,
		betaTree:    (1 - l.values[leverM]) * o.ProbingRate * o.TreeSusceptibility,
		betaPsyllid: (1 - l.values[leverP]) * o.PsyllidsPerTree * o.PsyllidSusceptibility,
		sigma:       o.SymptomRate,
		muTree:      o.TreeMortality,
		roguing:     o.RoguingRate,
		recruitment: o.PsyllidRecruitment,
		muPsyllid:   (1 + l.values[leverQ]) * o.PsyllidMortality,
	}
	if l.mechanical {
		r.roguing = 1 - l.values[leverN]
	}
	return r
}

// psyllids is the population at which an orchard settles, Λ/μ̂v.
func (r *rates) psyllids() float64 { return r.recruitment / r.muPsyllid }

// infectiousMonths is Γ: how long an infected tree stands, on average.
func (r *rates) infectiousMonths() float64 {
	return (r.sigma + r.roguing) / (r.roguing * (r.sigma + r.muTree))
}

// checkEnds refuses rates at which an infected tree is never removed.
func (r *rates) checkEnds(quantity string) error {
	const problem = "%s is %v, so infected trees stand for ever; %s needs at least %g"
	if r.roguing < smallestDivisor {
		return fmt.Errorf(problem, "RoguingRate", r.roguing, quantity, smallestDivisor)
	}
	if r.sigma+r.muTree < smallestDivisor {
		return fmt.Errorf(problem, "SymptomRate + TreeMortality", r.sigma+r.muTree, quantity, smallestDivisor)
	}
	return nil
}

// initialState is the paper's: the psyllids start at their uncontrolled equilibrium.
func (o *Orchard) initialState() State {
	return State{
		Susceptible:         o.Trees,
		Asymptomatic:        o.InitialInfected,
		SusceptiblePsyllids: o.PsyllidRecruitment / o.PsyllidMortality,
	}
}

// A system is a valid Model under the controls in force at one time.
type system struct {
	orchards []Orchard
	rates    []rates
	links    []link
}

func (m Model) systemAt(month float64, links []link) system {
	sys := system{m.Orchards, make([]rates, len(m.Orchards)), links}
	for i := range sys.rates {
		sys.rates[i] = m.Orchards[i].under(levelsOf(m.control(i), month))
	}
	return sys
}

// ErrNotConstant is wrapped by the error of a quantity that is defined for
// constant rates only, when the model has a Schedule or a Season.
var ErrNotConstant = errors.New("assumes constant rates")

// constantSystem validates m for a quantity that looks ahead to t → ∞.
func (m Model) constantSystem(quantity string) (system, error) {
	links, err := m.validLinks()
	if err != nil {
		return system{}, err
	}
	const advice = "use Simulate over a finite horizon"
	if m.Season.Amplitude != 0 {
		return system{}, fmt.Errorf("hlb: %s %w, but Season.Amplitude is %v; %s", quantity, ErrNotConstant, m.Season.Amplitude, advice)
	}
	sys := m.systemAt(0, links)
	for i := range sys.rates {
		err := sys.rates[i].checkEnds(quantity)
		if changesInTime(m.control(i)) {
			err = fmt.Errorf("%s %w, but the control is a Schedule; %s", quantity, ErrNotConstant, advice)
		}
		if err != nil {
			return system{}, m.orchardError(i, err)
		}
	}
	return sys, nil
}

// The solver's vector has a block for each orchard: the compartments in their
// order, then the burden ∫(A + I)dt.
const (
	burdenSlot = int(compartmentCount)
	blockSize  = burdenSlot + 1
)

func block(y []float64, orchard int) *[blockSize]float64 {
	return (*[blockSize]float64)(y[orchard*blockSize:])
}

// equations returns the right-hand side of the paper's equations (1) to (12),
// for any number of orchards.
func (sys system) equations(season Season) func(month float64, y, dy []float64) {
	onTrees := make([]float64, len(sys.rates))    // force of infection on each orchard's trees
	onPsyllids := make([]float64, len(sys.rates)) // and on its psyllids, wherever they are
	return func(month float64, y, dy []float64) {
		clear(onTrees)
		clear(onPsyllids)
		for _, l := range sys.links {
			r, home, host := &sys.rates[l.host], block(y, l.home), block(y, l.host)
			onTrees[l.host] += r.betaTree * l.share * home[InfectedPsyllids] / r.trees
			onPsyllids[l.home] += r.betaPsyllid * l.share * (host[Asymptomatic] + host[Symptomatic]) / r.trees
		}
		seasonal := season.factor(month)
		for i := range sys.rates {
			r, x, d := &sys.rates[i], block(y, i), block(dy, i)
			S, A, I := x[Susceptible], x[Asymptomatic], x[Symptomatic]
			Sv, Iv := x[SusceptiblePsyllids], x[InfectedPsyllids]
			// A rounding error below zero must not grow like an infection.
			newTrees, newPsyllids := S*max(0, onTrees[i]), Sv*max(0, onPsyllids[i])

			d[Susceptible] = -newTrees
			d[Asymptomatic] = newTrees - (r.sigma+r.muTree)*A
			d[Symptomatic] = r.sigma*A - r.roguing*I
			d[Rogued] = r.muTree*A + r.roguing*I
			d[SusceptiblePsyllids] = seasonal*r.recruitment - newPsyllids - r.muPsyllid*Sv
			d[InfectedPsyllids] = newPsyllids - r.muPsyllid*Iv
			d[burdenSlot] = A + I
		}
	}
}
