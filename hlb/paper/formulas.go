package paper

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"example.org/hlblab/hlb"
	"example.org/hlblab/hlb/table"
)

// Formulas are the paper's closed forms, exactly as printed, at one model.
// Arrays are by orchard.
type Formulas struct {
	F, K hlb.Matrix // entry (3, 2) of F lacks φ11, and K inherits that

	LocalR0           [2]float64 // first line; counts Λ/μv psyllids even when q > 0
	LocalR0SecondLine [2]float64 // has σ/(r + 1) for σ/r + 1

	R0Polynomial float64 // the largest root of the characteristic polynomial
	R0Formula    float64 // the same root, with the b printed under it

	Gamma [2]float64 // Γ, with orchard 1's rates in both denominators

	Healthy [2]float64 // Ef, at the simulated R(∞)
	// HealthyAppendix is Appendix B's first form of S2(∞), whose second
	// exponent is positive.
	HealthyAppendix float64
}

// symbols are one orchard's quantities, as the formulas name them.
type symbols struct {
	trees, beta, sigma, r, leaving float64 // N, β̂τ, σ, r̂, σ + μτ
	delta                          float64 // (Λ/μv)/μ̂v
	local2                         float64 // the printed local R0, squared
}

// Printed evaluates the formulas for a model of the paper's shape: two orchards,
// with no psyllids moving from the second to the first.
func Printed(m hlb.Model) (*Formulas, error) {
	outcome, err := m.FinalSize()
	if err != nil {
		return nil, err
	}
	if len(m.Orchards) != 2 || m.Residence[1][0] != 0 {
		return nil, fmt.Errorf("paper: the formulas need 2 orchards and Residence[1][0] = 0; the model has %d orchards, and the last row of its Residence starts with %v",
			len(m.Orchards), m.Residence[len(m.Orchards)-1][0])
	}
	o, f, err := readSymbols(m)
	if err != nil {
		return nil, err
	}
	phi11, phi12 := m.Residence[0][0], m.Residence[0][1]
	theta := o[0].delta / o[1].delta
	for i, s := range o {
		f.LocalR0[i] = math.Sqrt(s.local2)
		f.LocalR0SecondLine[i] = math.Sqrt(s.local2 / (s.sigma/s.r + 1) * s.sigma / (s.r + 1))
		f.Gamma[i] = (s.sigma + s.r) / (s.r * o[0].leaving)
	}
	root := func(b float64) float64 { return math.Sqrt((b + math.Sqrt(b*b+4*o[0].local2*o[1].local2)) / 2) }
	f.R0Polynomial = root(o[0].local2 + (1+phi12*theta)*o[1].local2)
	f.R0Formula = root((o[0].local2 + (1 + phi12*theta)) * o[1].local2)

	// Appendix B's ∫Iv dt, for the psyllids of each orchard.
	rogued := outcome.Rogued
	second := o[1].local2 / o[1].beta * rogued[1]
	first := o[0].local2*phi11/o[0].beta*rogued[0] + theta*phi12*second
	f.Healthy[0] = o[0].trees * math.Exp(-o[0].beta*phi11*first/o[0].trees)
	f.Healthy[1] = o[1].trees * math.Exp(-o[1].beta*(second+phi12*first)/o[1].trees)
	f.HealthyAppendix = o[1].trees * math.Exp(-o[1].beta*(second-phi12*first)/o[1].trees)
	if sum := f.R0Formula + f.Healthy[0] + f.Healthy[1] + f.HealthyAppendix; math.IsNaN(sum) || math.IsInf(sum, 0) {
		return nil, fmt.Errorf("paper: the printed formulas give %v for this model; they need b, πτ and Λ above 0, and exponents that do not overflow", sum)
	}
	return f, nil
}

// readSymbols takes the controlled rates from F and V, so that they stand only
// in package hlb. It also fills in the printed F and K.
func readSymbols(m hlb.Model) (o [2]symbols, f *Formulas, err error) {
	g, err := m.NextGeneration()
	if err != nil {
		return o, nil, err
	}
	m.Residence = [][]float64{{1, 0}, {0, 1}}
	alone, err := m.NextGeneration()
	if err != nil {
		return o, nil, err
	}
	g.F.Set(2, 1, alone.F.At(2, 1))
	for i, orchard := range m.Orchards {
		a, symptomatic, iv := 3*i, 3*i+1, 3*i+2
		mortality := -g.V.At(iv, iv)
		overcount := mortality / orchard.PsyllidMortality // of Λ/μv against Λ/μ̂v: 1 + q
		for column := range 6 {
			g.F.Set(iv, column, overcount*g.F.At(iv, column))
		}
		o[i] = symbols{
			trees: orchard.Trees, beta: alone.F.At(a, iv), sigma: orchard.SymptomRate,
			r: -g.V.At(symptomatic, symptomatic), leaving: -g.V.At(a, a),
			delta:  orchard.PsyllidRecruitment / orchard.PsyllidMortality / mortality,
			local2: overcount * alone.K.At(a, iv) * alone.K.At(iv, a),
		}
	}
	var months mat.Dense
	if err := months.Inverse(g.V); err != nil {
		return o, nil, fmt.Errorf("paper: inverting V: %w", err)
	}
	g.K.Mul(g.F, &months)
	g.K.Scale(-1, g.K.Dense)
	g.F.Title, g.K.Title = "F as printed", "K as printed"
	return o, &Formulas{F: g.F, K: g.K}, nil
}

// Table lists the formulas that are numbers.
func (f *Formulas) Table() table.Table {
	t := table.New("The formulas as printed", "formula", "orchard 1", "orchard 2", "region")
	t.Add("local R0, first line", f.LocalR0[0], f.LocalR0[1])
	t.Add("local R0, second line", f.LocalR0SecondLine[0], f.LocalR0SecondLine[1])
	t.Add("R0 from the polynomial", nil, nil, f.R0Polynomial)
	t.Add("R0 with the b under the formula", nil, nil, f.R0Formula)
	t.Add("Γ", f.Gamma[0], f.Gamma[1])
	t.Add("S(∞)", f.Healthy[0], f.Healthy[1])
	t.Add("S(∞), Appendix B's first form", nil, f.HealthyAppendix)
	return t
}

func (f *Formulas) String() string { return f.Table().String() }
