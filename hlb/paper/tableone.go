package paper

import (
	"fmt"

	"example.org/hlblab/hlb"
	"example.org/hlblab/hlb/table"
)

type parameter struct {
	hlb.Range
	meaning, unit string
	baseline      float64
}

func parameters() []parameter {
	m := hlb.Baseline()
	o := m.Orchards[0]
	row := func(symbol, meaning, unit string, baseline, least, most float64) parameter {
		return parameter{hlb.Range{Name: symbol, Min: least, Max: most}, meaning, unit, baseline}
	}
	return []parameter{
		row("N", "trees in an orchard", "trees", o.Trees, 1000, 2000),
		row("μτ", "tree mortality", "per month", o.TreeMortality, 0.00275, 0.00417),
		row("μv", "psyllid mortality", "per month", o.PsyllidMortality, 0.117, 0.95),
		row("πτ", "chance that a contact infects a tree", "", o.TreeSusceptibility, 0, 1),
		row("πv", "chance that a contact infects a psyllid", "", o.PsyllidSusceptibility, 0, 1),
		row("b", "probing rate", "per month", o.ProbingRate, 1, 1.15),
		row("r", "roguing rate", "per month", o.RoguingRate, 0, 1),
		row("σ", "onset of symptoms", "per month", o.SymptomRate, 0.155, 0.99),
		row("ω", "most psyllids on a tree", "psyllids per tree", o.PsyllidsPerTree, 50, 100),
		row("Λ", "psyllid recruitment", "psyllids per month", o.PsyllidRecruitment, 25000, 50000),
		row("φ12", "share of orchard 1's psyllids in orchard 2", "", m.Residence[0][1], 0, 1),
	}
}

// TableOne returns the paper's Table 1, with units.
func TableOne() table.Table {
	t := table.New("Table 1", "symbol", "meaning", "unit", "baseline", "from", "to")
	for _, p := range parameters() {
		t.Add(p.Name, p.meaning, p.unit, p.baseline, p.Min, p.Max)
	}
	t.Note = "A range that ends at 1 leaves 1 out. The controls m, n, p and q range over [0, 1)."
	return t
}

// Ranges returns Table 1's ranges for the parameters with these symbols, or for
// all of them.
func Ranges(symbols ...string) ([]hlb.Range, error) {
	bySymbol, known := map[string]hlb.Range{}, []string{}
	for _, p := range parameters() {
		bySymbol[p.Name], known = p.Range, append(known, p.Name)
	}
	if len(symbols) == 0 {
		symbols = known
	}
	var ranges []hlb.Range
	for _, symbol := range symbols {
		r, found := bySymbol[symbol]
		if !found {
			return nil, fmt.Errorf("paper: Table 1 has no range for %q; it has %v", symbol, known)
		}
		ranges = append(ranges, r)
	}
	return ranges, nil
}
