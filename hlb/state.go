package hlb

import "fmt"

// A Compartment is one of the six classes of trees and psyllids in an orchard.
type Compartment int

// The compartments, in the order of the paper's equations.
const (
	Susceptible         Compartment = iota // S: healthy trees
	Asymptomatic                           // A: infectious trees without symptoms
	Symptomatic                            // I: infectious trees with symptoms
	Rogued                                 // R: infected trees that were removed or died
	SusceptiblePsyllids                    // Sv
	InfectedPsyllids                       // Iv
	compartmentCount
)

var compartmentLabels = [compartmentCount]struct{ name, symbol string }{
	{"susceptible", "S"}, {"asymptomatic", "A"}, {"symptomatic", "I"}, {"rogued", "R"},
	{"susceptible psyllids", "Sv"}, {"infected psyllids", "Iv"},
}

func (c Compartment) valid() bool { return c >= 0 && c < compartmentCount }

func (c Compartment) String() string {
	if !c.valid() {
		return fmt.Sprintf("Compartment(%d)", int(c))
	}
	return compartmentLabels[c].name
}

// Symbol returns the paper's letter for c, such as "A".
func (c Compartment) Symbol() string {
	if !c.valid() {
		return c.String()
	}
	return compartmentLabels[c].symbol
}

func compartmentNames() []string {
	var names []string
	for _, l := range compartmentLabels {
		names = append(names, l.name)
	}
	return names
}

// A State is one orchard's counts at one time, indexed by Compartment:
// state[hlb.Rogued].
type State [compartmentCount]float64

func (s State) String() string {
	return fmt.Sprintf("{S %.6g, A %.6g, I %.6g, R %.6g, Sv %.6g, Iv %.6g}", s[0], s[1], s[2], s[3], s[4], s[5])
}

// checkSeries validates the arguments that pick one curve out of a run.
func checkSeries(orchard, orchards int, c Compartment) error {
	if orchard < 0 || orchard >= orchards {
		return fmt.Errorf("hlb: orchard index is %d; it must be from 0 to %d", orchard, orchards-1)
	}
	if !c.valid() {
		return fmt.Errorf("hlb: the compartment is %v; it must be one from Susceptible to InfectedPsyllids", c)
	}
	return nil
}
