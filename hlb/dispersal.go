package hlb

import (
	"fmt"
	"math"
)

// defaultCutoff, in units of Scale, is where the default kernel falls below 1%.
const defaultCutoff = 5

// A Location is a place on a flat map, in km east and north of any origin.
type Location struct {
	X, Y float64
}

// Dispersal says how the presence of psyllids falls with distance from home.
type Dispersal struct {
	Scale  float64 // km; the unit of distance for Kernel
	Cutoff float64 // km beyond which no psyllid goes; 5·Scale if zero

	// Kernel is the weight of an orchard that lies r·Scale away, and Kernel(0)
	// that of home. Nil is the exponential kernel, exp(−r).
	Kernel func(r float64) float64
}

// Disperse returns a Residence matrix for orchards at these locations. Each
// orchard's psyllids are shared among itself and its neighbours within the
// cut-off, in proportion to the kernel. An orchard with no neighbour keeps all.
func Disperse(locations []Location, d Dispersal) ([][]float64, error) {
	if err := checkLocations(locations); err != nil {
		return nil, err
	}
	d, err := d.withDefaults()
	if err != nil {
		return nil, err
	}
	residence := make([][]float64, len(locations))
	links := 0
	for home := range locations {
		if residence[home], err = d.shares(locations, home); err != nil {
			return nil, err
		}
		for _, share := range residence[home] {
			if share > 0 {
				links++
			}
		}
		if links > maxLinks {
			return nil, fmt.Errorf("hlb: Dispersal.Cutoff is %v km, which links more than the limit of %d pairs of orchards; shorten it", d.Cutoff, maxLinks)
		}
	}
	return residence, nil
}

func checkLocations(locations []Location) error {
	if n := len(locations); n == 0 || n > maxOrchards {
		return fmt.Errorf("hlb: there are %d locations; a model holds from 1 to %d", n, maxOrchards)
	}
	for i, l := range locations {
		if !(math.Abs(l.X) <= largestCoordinate && math.Abs(l.Y) <= largestCoordinate) {
			return fmt.Errorf("hlb: location %d has X %v and Y %v; both must be in km, from %d to %d", i+1, l.X, l.Y, -largestCoordinate, largestCoordinate)
		}
	}
	return nil
}

func (d Dispersal) withDefaults() (Dispersal, error) {
	if !(d.Scale >= smallestDivisor && d.Scale <= largestParameter) {
		return d, fmt.Errorf("hlb: Dispersal.Scale is %v; it must be a distance in km, from %g to %g", d.Scale, smallestDivisor, largestParameter)
	}
	if !(d.Cutoff >= 0) {
		return d, fmt.Errorf("hlb: Dispersal.Cutoff is %v; it must be a distance in km, or 0 for %d times Scale", d.Cutoff, defaultCutoff)
	}
	if d.Cutoff == 0 {
		d.Cutoff = defaultCutoff * d.Scale
	}
	if d.Kernel == nil {
		d.Kernel = func(r float64) float64 { return math.Exp(-r) }
	}
	return d, nil
}

// shares gives one row of Residence.
func (d Dispersal) shares(locations []Location, home int) ([]float64, error) {
	// Without the slack, rounding would pick which neighbours on a grid are in reach.
	reach := d.Cutoff * (1 + 1e-9)
	row := make([]float64, len(locations))
	total := 0.0
	for host, l := range locations {
		km := math.Hypot(l.X-locations[home].X, l.Y-locations[home].Y)
		if km > reach {
			continue
		}
		weight := d.Kernel(km / d.Scale)
		if !(weight >= 0 && weight <= largestParameter) {
			return nil, fmt.Errorf("hlb: Dispersal.Kernel(%v) is %v; it must be from 0 to %g", km/d.Scale, weight, largestParameter)
		}
		row[host] = weight
		total += weight
	}
	if total == 0 {
		return nil, fmt.Errorf("hlb: Dispersal.Kernel is 0 wherever the psyllids of orchard %d can go; make Kernel(0) positive", home+1)
	}
	for host := range row {
		row[host] /= total
	}
	return row, nil
}
