package paper

import (
	"example.org/hlblab/hlb"
)

// A Strategy is everything that the paper reports for one of its two strategies.
type Strategy struct {
	Name string

	// Figure 2's controls, which the text and the caption give differently, and
	// the peaks that the text reports, by orchard.
	TextControls, CaptionControls []hlb.Control
	PeakA, PeakI                  [2]float64

	Study    hlb.Study // Figure 3: R0 against the four controls and φ12
	Examples []Example // Figures 4 to 7
}

// Mechanical returns what the paper reports for mechanical control.
func Mechanical() Strategy {
	const s = hlb.MechanicalStrategy
	return Strategy{
		Name:            s.String(),
		TextControls:    []hlb.Control{hlb.Mechanical{M: 0.29, N: 0.395}, hlb.Mechanical{M: 0.07, N: 0.67}},
		CaptionControls: []hlb.Control{hlb.Mechanical{M: 0.2, N: 0.6}, hlb.Mechanical{M: 0.47, N: 0.6}},
		PeakA:           [2]float64{1027, 1294},
		PeakI:           [2]float64{300, 530},
		Study:           r0Study("m1", "n1", "m2", "n2", "φ12"),
		Examples: []Example{
			{"Example 1", problem(s, 1500, 1500), 19388, 15},
			{"Example 2", problem(s, 1000, 1000), 12397, 10},
			{"Example 3A", problem(s, 1500, 500), 19311, 15},
		},
	}
}

// Chemical returns what the paper reports for chemical control.
func Chemical() Strategy {
	const s = hlb.ChemicalStrategy
	return Strategy{
		Name:            s.String(),
		TextControls:    []hlb.Control{hlb.Chemical{P: 0.23, Q: 0.17}, hlb.Chemical{P: 0.072, Q: 0.45}},
		CaptionControls: []hlb.Control{hlb.Chemical{P: 0.45, Q: 0.24}, hlb.Chemical{P: 0.57, Q: 0.8}},
		PeakA:           [2]float64{1012, 1183.79},
		PeakI:           [2]float64{364, 401.528},
		Study:           r0Study("p1", "q1", "p2", "q2", "φ12"),
		Examples: []Example{
			{"Example 1", problem(s, 1500, 1500), 21106, 15},
			{"Example 2", problem(s, 1000, 1000), 14093, 10},
			{"Example 3B", problem(s, 500, 500), 7109, 10},
		},
	}
}

func strategies() []Strategy { return []Strategy{Mechanical(), Chemical()} }

func problem(s hlb.Strategy, targets ...float64) hlb.Problem {
	return hlb.Problem{Model: hlb.Baseline(), Strategy: s, Targets: targets}
}

func r0Study(names ...string) hlb.Study {
	study := hlb.Study{Output: hlb.Model.R0, OutputName: "R0"}
	for _, name := range names {
		study.Ranges = append(study.Ranges, hlb.Range{Name: name, Max: 1})
	}
	return study
}
