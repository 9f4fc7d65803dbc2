package hlb

import (
	"slices"
	"sync"
)

// This file and stride.go are FinalSize's integrator. The equations are
// quadratic, so the Taylor series of their solution follows from a short
// recurrence. TestTaylorSeriesSolvesTheEquations holds it against system.equations.

// order is the highest power in a series.
const order = 12

// counts are the compartments that act on others.
type counts struct{ s, a, i, sv, iv float64 }

// A term holds the coefficients of one power of the time since the start of the step.
type term struct {
	counts
	onTrees, onPsyllids float64 // forces of infection
	_                   float64 // a size of 64 bytes makes indexing cheap
}

// A patch is one orchard during FinalSize.
type patch struct {
	terms [order + 1]term // terms[0] is the present

	rates
	everInfected float64
	strictness   float64 // 1 over the error allowed in the present step, in trees
	// psyllidWeight is the most trees that an infected psyllid goes on to infect.
	psyllidWeight float64

	remainder
}

func (p *patch) now() *counts { return &p.terms[0].counts }

// infection measures, in trees, what keeps the epidemic going in p.
func (p *patch) infection() float64 { return p.now().a + p.now().i + p.psyllidWeight*p.now().iv }

// A route is a link with the rates of transmission along it.
type route struct {
	home, host          *patch
	toTrees, toPsyllids float64
}

type epidemic struct {
	storage   []patch
	patches   []*patch // into storage; the compiler's code is tighter with pointers
	routes    []route
	pair      pair
	month     float64
	infection float64 // of the worst patch
	stride    float64 // the length that the next long step will try
}

// spareEpidemics keeps the garbage collector out of batches of runs, where it
// would take up a core.
var spareEpidemics = sync.Pool{New: func() any { return new(epidemic) }}

// start sets e to month 0 of a system, reusing its memory.
func (e *epidemic) start(sys system) {
	n := len(sys.rates)
	storage := slices.Grow(e.storage[:0], n)[:n]
	*e = epidemic{storage: storage, patches: e.patches[:0], routes: e.routes[:0]}
	for i := range storage {
		p, state := &storage[i], sys.orchards[i].initialState()
		p.rates, p.everInfected, p.psyllidWeight = sys.rates[i], state[Asymptomatic], 0
		*p.now() = counts{s: state[Susceptible], a: state[Asymptomatic], sv: state[SusceptiblePsyllids]}
		e.patches, e.infection = append(e.patches, p), max(e.infection, p.infection())
	}
	for _, l := range sys.links {
		home, host := e.patches[l.home], e.patches[l.host]
		e.routes = append(e.routes, route{home, host, host.betaTree * l.share / host.trees, host.betaPsyllid * l.share / host.trees})
		home.psyllidWeight += host.betaTree * l.share / home.muPsyllid
	}
	e.preparePair()
}

// expandAny computes every term from the present one, for any number of
// orchards. Each of the model's equations reads: term k of its right side gives
// term k + 1 of its left.
func (e *epidemic) expandAny() {
	patches, routes := e.patches, e.routes
	for _, p := range patches {
		p.terms[0].onTrees, p.terms[0].onPsyllids = 0, 0
	}
	constant := 1.0 // a constant has only term 0
	for k := range order {
		for _, r := range routes {
			home, host := &r.home.terms[k], &r.host.terms[k]
			host.onTrees += r.toTrees * home.iv
			home.onPsyllids += r.toPsyllids * (host.a + host.i)
		}
		integral := 1 / float64(k+1)
		for _, p := range patches {
			x, next := &p.terms[k], &p.terms[k+1]
			// Term k of a product takes each pair of terms whose powers add up to k.
			var newTrees, newPsyllids float64
			for low, high := 0, k; low <= high; low, high = low+1, high-1 {
				l, h := &p.terms[low], &p.terms[high]
				if low == high {
					newTrees += l.s * l.onTrees
					newPsyllids += l.sv * l.onPsyllids
					break
				}
				newTrees += l.s*h.onTrees + h.s*l.onTrees
				newPsyllids += l.sv*h.onPsyllids + h.sv*l.onPsyllids
			}
			next.s = -integral * newTrees
			next.a = integral * (newTrees - (p.sigma+p.muTree)*x.a)
			next.i = integral * (p.sigma*x.a - p.roguing*x.i)
			next.sv = integral * (constant*p.recruitment - p.muPsyllid*x.sv - newPsyllids)
			next.iv = integral * (newPsyllids - p.muPsyllid*x.iv)
			next.onTrees, next.onPsyllids = 0, 0
		}
		constant = 0
	}
}
