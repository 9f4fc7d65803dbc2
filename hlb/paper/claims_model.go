package paper

import (
	"cmp"
	"fmt"
	"strings"

	"example.org/hlblab/hlb"
	"example.org/hlblab/hlb/sensitivity"
)

// formulaShare is the tolerance on a formula that should hold exactly.
const formulaShare = 1e-4

func peakClaims([]optimum) (Claims, error) {
	peaks, err := ComparePeaks(hlb.Baseline())
	var heights, months Claims
	for _, p := range peaks {
		name := fmt.Sprintf("%s, %s", p.Curve, p.Strategy)
		heights = append(heights, near("Fig. 2", "peak of "+name, p.Published, p.Ours.Value, 0.02,
			"Table 1 gives a faster epidemic; fitting ω, to about 14 in place of 100, brings all eight within 2%."))
		if strings.HasSuffix(p.Curve, "2") {
			months = append(months, Claim{"Fig. 2", "month of the peak of " + name, "10 or 12", fmt.Sprintf("%.2f", p.Ours.Month), "9 to 13",
				verdict(p.Ours.Month >= 9 && p.Ours.Month <= 13), "With that fitted ω, the peaks of I2 come in the months that the text gives."})
		}
	}
	return append(heights, months...), err
}

func reproductionClaims([]optimum) (Claims, error) {
	m := hlb.Baseline()
	sprayed := m.With(Chemical().TextControls...)
	printed, err1 := Printed(m)
	printedSprayed, err2 := Printed(sprayed)
	g, err3 := m.NextGeneration()
	local, err4 := m.LocalR0()
	localSprayed, err5 := sprayed.LocalR0()
	r0, err6 := m.R0()
	if err := cmp.Or(err1, err2, err3, err4, err5, err6); err != nil {
		return nil, err
	}
	claim := func(what string, published, ours float64, why string) Claim {
		return near("§2.2", what, published, ours, formulaShare, why)
	}
	const lacksPhi = "Entry (3, 2) of F lacks the factor φ11, and K inherits that."
	return Claims{
		claim("F, entry (3, 2)", printed.F.At(2, 1), g.F.At(2, 1), lacksPhi),
		claim("K, entry (3, 1)", printed.K.At(2, 0), g.K.At(2, 0), lacksPhi),
		claim("local R0, first line", printed.LocalR0[0], local[0], "It is the spectral radius of an isolated orchard's K."),
		claim("local R0, first line, q2 = 0.45", printedSprayed.LocalR0[1], localSprayed[1],
			"It counts the psyllids as they were before spraying, which overstates R0 by √(1 + q)."),
		claim("local R0, second line", printed.LocalR0SecondLine[0], local[0], "It has σ/(r + 1) where the first line has σ/r + 1."),
		claim("global R0, from the polynomial", printed.R0Polynomial, r0, "Its b and c lack factors of φ11 and φ12, and c has the opposite sign."),
		claim("global R0, with the b printed below", printed.R0Formula, r0, "A bracket in b is also misplaced."),
	}, nil
}

func correlationClaims([]optimum) (Claims, error) {
	// The text gives no sign for m2 or for φ12.
	published := map[string]struct {
		sign float64
		why  string
	}{
		"m1": {-1, "Shielding trees lowers R0."},
		"n1": {+1, "Less vigilance raises R0."}, "n2": {+1, "Less vigilance raises R0."},
		"p1": {-1, "Fewer infected psyllids lower R0."}, "p2": {-1, "Fewer infected psyllids lower R0."},
		"q1": {+1, "Psyllids that die sooner can only lower R0."}, "q2": {+1, "Psyllids that die sooner can only lower R0."},
	}
	var claims Claims
	for _, s := range strategies() {
		found, err := hlb.Baseline().PRCC(s.Study, &sensitivity.Settings{Samples: 100_000})
		if err != nil {
			return nil, err
		}
		for _, c := range found.Coefficients {
			if p, stated := published[c.Name]; stated {
				claims = append(claims, Claim{"Fig. 3", "sign of the PRCC of " + c.Name, map[float64]string{-1: "negative", +1: "positive"}[p.sign],
					fmt.Sprintf("%+.2f", c.PRCC), "95% interval", verdict(p.sign*c.Low > 0 && p.sign*c.High > 0), p.why})
			}
		}
	}
	return claims, nil
}

func burdenClaims([]optimum) (Claims, error) {
	// In orchard 2 the disease shows sooner, so that the two Γ can be told apart.
	m, err := hlb.Baseline().Set("σ2", 0.4)
	if err != nil {
		return nil, err
	}
	printed, err1 := Printed(m)
	outcome, err2 := m.FinalSize()
	run, err3 := m.Simulate(240)
	if err := cmp.Or(err1, err2, err3); err != nil {
		return nil, err
	}
	integral, err := run.Score(nil)
	if err != nil {
		return nil, err
	}
	return Claims{
		near("§3.1", "∫(A1 + I1)dt = Γ1·R1(∞)", printed.Gamma[0]*outcome.Rogued[0], integral.Disease[0], formulaShare,
			"The identity is exact when no tree has symptoms at month 0."),
		near("§3.1", "∫(A2 + I2)dt = Γ2·R2(∞), σ2 = 0.4", printed.Gamma[1]*outcome.Rogued[1], integral.Disease[1], formulaShare,
			"Γ2 is printed with orchard 1's rates; at Table 1, where they are equal, that does no harm."),
	}, nil
}
