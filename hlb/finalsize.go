package hlb

import (
	"fmt"
	"math"

	"example.org/hlblab/hlb/table"
)

// An Outcome is the end of the epidemic, t → ∞, with one entry for each orchard.
type Outcome struct {
	Rogued  []float64 // R(∞): trees lost
	Healthy []float64 // S(∞): trees never infected
	Burden  []float64 // ∫(A + I)dt = Γ·R(∞), in tree-months

	names []string // nil where no orchard has a Name
}

// Table lists the outcome by orchard, to the hundredth of a tree.
func (o Outcome) Table() table.Table { return roundedTable(o.Tidy(), 2) }

// Tidy is Table at full precision.
func (o Outcome) Tidy() table.Table {
	t := table.New("At the end of the epidemic", "orchard", "rogued", "healthy", "burden (tree-months)")
	for i := range o.Rogued {
		t.Add(nameAt(o.names, i), o.Rogued[i], o.Healthy[i], o.Burden[i])
	}
	return t
}

func (o Outcome) String() string { return o.Table().String() }

func nameAt(names []string, i int) string {
	if i < len(names) {
		return label(names[i], i)
	}
	return label("", i)
}

// FinalSize returns the state at t → ∞, to within 0.01 tree.
//
// It has no horizon. It follows the epidemic until an upper and a lower bound
// on all infections still to come agree, so an epidemic that smoulders for
// centuries is neither cut short nor mistaken for one that has ended. If the
// bounds do not meet within the limit of steps, the error wraps [ErrUnfinished].
func (m Model) FinalSize() (Outcome, error) {
	sys, err := m.constantSystem("FinalSize")
	if err != nil {
		return Outcome{}, err
	}
	return sys.finalSize()
}

// firstLook is the infection, in trees, below which the bounds first stand a
// chance of agreeing. It affects only speed.
const firstLook = 8.0

func (sys system) finalSize() (Outcome, error) {
	e := spareEpidemics.Get().(*epidemic)
	defer spareEpidemics.Put(e)
	e.start(sys)
	// The limit comes to a few seconds of work at most.
	maxSteps := min(500_000, 400_000_000/(5*len(sys.rates)+len(sys.links)))
	lookBelow, before := firstLook, e.infection
	for step := 0; step < maxSteps; step++ {
		if e.boundByExhaustion() {
			return e.outcome(sys), nil
		}
		if e.infection < lookBelow && (e.infection < before || e.infection == 0) {
			excess := e.boundRemainder(1000 + 10*step)
			if excess <= 1 {
				return e.outcome(sys), nil
			}
			// The gap between the bounds goes with the square of the infection.
			lookBelow = e.infection * max(0.05, 0.8/math.Sqrt(excess))
		}
		before = e.infection
		if !e.step() {
			break
		}
		if e.infection > before {
			lookBelow = min(firstLook, max(lookBelow, e.infection/2))
		}
	}
	return Outcome{}, fmt.Errorf("hlb: FinalSize is %w: the epidemic was still under way at month %.4g, and the limit is %d steps; "+
		"the model's fastest and slowest rates lie too far apart", ErrUnfinished, e.month, maxSteps)
}

func (e *epidemic) outcome(sys system) Outcome {
	n := len(e.patches)
	values := make([]float64, 3*n)
	o := Outcome{Rogued: values[:n:n], Healthy: values[n : 2*n : 2*n], Burden: values[2*n:]}
	for i, p := range e.patches {
		toCome, initial := (p.toCome[upper]+p.toCome[lower])/2, sys.orchards[i].InitialInfected
		// An error within the tolerance must not give a count that cannot be.
		o.Healthy[i] = max(0, min(p.trees, p.now().s-toCome))
		o.Rogued[i] = max(initial, min(p.trees+initial, p.everInfected+toCome))
		o.Burden[i] = p.infectiousMonths() * o.Rogued[i]
		if name := sys.orchards[i].Name; name != "" {
			if o.names == nil {
				o.names = make([]string, n)
			}
			o.names[i] = name
		}
	}
	return o
}

// ClosedFormHealthy returns the paper's approximation of S(∞), its equations
// for Ef, evaluated at the simulated R(∞). As in the paper, it takes all
// psyllids to be susceptible and to number Λ/μv. It is therefore close under
// chemical control with q = 0, and too low otherwise.
func (m Model) ClosedFormHealthy() ([]float64, error) {
	sys, err := m.constantSystem("ClosedFormHealthy")
	if err != nil {
		return nil, err
	}
	o, err := sys.finalSize()
	if err != nil {
		return nil, err
	}
	return sys.closedFormHealthy(o), nil
}

func (sys system) closedFormHealthy(o Outcome) []float64 {
	psyllidMonths := make([]float64, len(sys.rates)) // ∫Iv dt
	for _, l := range sys.links {
		host, psyllids := &sys.rates[l.host], sys.orchards[l.home].initialState()[SusceptiblePsyllids]
		psyllidMonths[l.home] += psyllids / sys.rates[l.home].muPsyllid * host.betaPsyllid * l.share * o.Burden[l.host] / host.trees
	}
	healthy := make([]float64, len(sys.rates))
	for i := range healthy {
		healthy[i] = sys.rates[i].trees
	}
	for _, l := range sys.links {
		host := &sys.rates[l.host]
		healthy[l.host] *= math.Exp(-host.betaTree * l.share * psyllidMonths[l.home] / host.trees)
	}
	return healthy
}
