package paper

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.org/hlblab/hlb/table"
)

// A Verdict says how a published value stands beside ours.
type Verdict string

// The verdicts.
const (
	Reproduced Verdict = "reproduced"  // within the tolerance
	ImprovedOn Verdict = "improved on" // we meet the same targets for less
	Differs    Verdict = "differs"
)

// A Claim is something checkable that the paper says.
type Claim struct {
	Where, What     string
	Published, Ours string // for a formula, Published is its value as printed
	Tolerance       string
	Verdict         Verdict
	Why             string
}

// Claims is a ledger of claims, in the paper's order.
type Claims []Claim

// Ledger computes every claim afresh, which takes a second or two.
func Ledger() (Claims, error) {
	optima, err := solveExamples()
	if err != nil {
		return nil, err
	}
	var ledger Claims
	for _, section := range []func(optima []optimum) (Claims, error){
		peakClaims, reproductionClaims, correlationClaims, burdenClaims, finalSizeClaims, costClaims, generationClaims,
	} {
		claims, err := section(optima)
		if err != nil {
			return nil, err
		}
		ledger = append(ledger, claims...)
	}
	return ledger, nil
}

// near is a claim that a published value lies within a share of ours.
func near(where, what string, published, ours, share float64, why string) Claim {
	return Claim{where, what, number(published), number(ours), fmt.Sprintf("%g%%", 100*share),
		verdict(math.Abs(published-ours) <= share*math.Abs(ours)), why}
}

func verdict(agrees bool) Verdict {
	if agrees {
		return Reproduced
	}
	return Differs
}

func number(value float64) string { return fmt.Sprintf("%.5g", value) }

// Table lists the claims.
func (claims Claims) Table() table.Table {
	t := table.New("What reproduces", "where", "claim", "published", "ours", "tolerance", "verdict", "why")
	counts := map[Verdict]int{}
	for _, c := range claims {
		t.Add(c.Where, c.What, c.Published, c.Ours, c.Tolerance, string(c.Verdict), c.Why)
		counts[c.Verdict]++
	}
	t.Note = fmt.Sprintf("%d claims: %d reproduced, %d improved on, %d differ.", len(claims), counts[Reproduced], counts[ImprovedOn], counts[Differs])
	return t
}

// String fits a terminal, by putting each reason below the claims that it explains.
func (claims Claims) String() string {
	t := claims.Table()
	t.Columns = t.Columns[:len(t.Columns)-1]
	for k := range t.Rows {
		t.Rows[k] = t.Rows[k][:len(t.Columns)]
	}
	lines := strings.Split(t.String(), "\n")
	const headingLines = 2
	for k, c := range slices.Backward(claims) {
		if k == len(claims)-1 || claims[k+1].Why != c.Why {
			lines = slices.Insert(lines, headingLines+k+1, "    "+c.Why)
		}
	}
	return strings.Join(lines, "\n")
}
