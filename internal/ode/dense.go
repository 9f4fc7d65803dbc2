package ode

import "slices"

// A quartic is one component over one step, in powers of the fraction θ of the step.
type quartic [5]float64

// interpolant is the cubic through both ends with their slopes, plus bulge·θ²(1 − θ)².
func interpolant(y0, y1, slope0, slope1, bulge float64) quartic {
	rise := y1 - y0
	return quartic{y0, slope0, 3*rise - 2*slope0 - slope1 + bulge, slope0 + slope1 - 2*rise - 2*bulge, bulge}
}

func (q *quartic) at(θ float64) float64 { return q[0] + θ*(q[1]+θ*(q[2]+θ*(q[3]+θ*q[4]))) }

func (q *quartic) slope(θ float64) float64 { return q[1] + θ*(2*q[2]+θ*(3*q[3]+θ*4*q[4])) }

// crest finds where a slope that is positive at 0 and negative at 1 is zero.
func (q *quartic) crest() float64 {
	rising, falling := 0.0, 1.0
	for range 53 {
		if middle := (rising + falling) / 2; q.slope(middle) > 0 {
			rising = middle
		} else {
			falling = middle
		}
	}
	return rising
}

// End is the last time reached.
func (s *Solution) End() float64 { return s.times[len(s.times)-1] }

// Times returns the ends of all steps. The caller must not change them.
func (s *Solution) Times() []float64 { return s.times }

// At returns one component at a time from the start to End.
func (s *Solution) At(t float64, component int) float64 {
	step, onNode := slices.BinarySearch(s.times, t)
	if !onNode {
		step--
	}
	if step >= len(s.pieces) {
		return s.y[component]
	}
	return s.pieces[step][component].at((t - s.times[step]) / (s.times[step+1] - s.times[step]))
}

// Max returns the time and value of one component's maximum: at a root of its
// derivative, at a jump of the derivative, or at either end.
func (s *Solution) Max(component int) (t, value float64) {
	t = s.times[0]
	value = s.At(t, component)
	for step, piece := range s.pieces {
		q, θ := &piece[component], 1.0
		if q.slope(0) > 0 && q.slope(1) < 0 {
			θ = q.crest()
		}
		if v := q.at(θ); v > value {
			t, value = (1-θ)*s.times[step]+θ*s.times[step+1], v
		}
	}
	return t, value
}
