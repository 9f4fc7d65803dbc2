package hlb

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats/scalar"

	"example.org/hlblab/hlb/table"
	"example.org/hlblab/internal/parallel"
)

// A Ranking orders the orchards by what a control in each one alone does to the
// region's R0.
type Ranking struct {
	Control  Control
	R0       float64         // of the model as it stands
	Orchards []RankedOrchard // the lowest R0 first
}

// A RankedOrchard is one entry of a Ranking.
type RankedOrchard struct {
	Index int // in Model.Orchards
	Name  string
	R0    float64 // of the region, with the control in this orchard
}

// Rank tries a constant control in each orchard in turn, in place of the
// control that the orchard has.
func (m Model) Rank(c Control) (*Ranking, error) {
	sys, err := m.constantSystem("Rank")
	if err != nil {
		return nil, err
	}
	if c == nil {
		return nil, errors.New("hlb: the control to rank by is nil; it must be Mechanical, Chemical or Combined")
	}
	if err := c.check(); err != nil {
		return nil, fmt.Errorf("hlb: %w", err)
	}
	if changesInTime(c) {
		return nil, fmt.Errorf("hlb: Rank %w, but the control is a Schedule; give a Mechanical, Chemical or Combined one", ErrNotConstant)
	}
	r := &Ranking{Control: c.clone(), Orchards: make([]RankedOrchard, len(m.Orchards))}
	if r.R0, err = sys.r0(); err != nil {
		return nil, err
	}
	err = parallel.For(len(m.Orchards), nil, func(i int) error {
		trial := sys
		trial.rates = slices.Clone(sys.rates)
		trial.rates[i] = m.Orchards[i].under(c.levelsAt(0))
		if err := trial.rates[i].checkEnds("Rank"); err != nil {
			return m.orchardError(i, err)
		}
		r0, err := trial.r0()
		r.Orchards[i] = RankedOrchard{i, label(m.Orchards[i].Name, i), r0}
		return err
	})
	if err != nil {
		return nil, err
	}
	// Differences as small as rounding must not decide the order.
	slices.SortStableFunc(r.Orchards, func(a, b RankedOrchard) int { return cmp.Compare(scalar.Round(a.R0, 9), scalar.Round(b.R0, 9)) })
	return r, nil
}

// Table lists the orchards, the most rewarding first.
func (r *Ranking) Table() table.Table {
	t := table.New("R0 with "+describe(r.Control)+" in one orchard", "rank", "orchard", "R0", "fall in R0")
	for k, o := range r.Orchards {
		t.Add(k+1, o.Name, o.R0, scalar.Round(r.R0-o.R0, 4))
	}
	t.Note = fmt.Sprintf("Without it R0 is %.6g.", r.R0)
	return t
}

func (r *Ranking) String() string { return r.Table().String() }
