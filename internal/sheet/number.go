package sheet

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/width"
)

// A Notation is how one file writes its numbers. It learns the decimal mark from
// the cells that it observes, and so tells whether 2.000 is two or two thousand.
type Notation struct {
	commaSeparated bool
	point, comma   bool // seen as the decimal mark
}

// Notation returns a notation that has observed no cell yet.
func (s *Sheet) Notation() *Notation { return &Notation{commaSeparated: s.separator == ','} }

// Observe notes the decimal mark of a cell that can be read in only one way.
func (n *Notation) Observe(cell string) {
	_, point := readWith('.', cell)
	_, comma := readWith(',', cell)
	n.point = n.point || point && !comma
	n.comma = n.comma || comma && !point
}

// Number reads a cell as a finite number. Where the decimal mark matters and the
// observed cells do not settle it, that is an error.
func (n *Notation) Number(cell string) (float64, error) {
	withPoint, point := readWith('.', cell)
	withComma, comma := readWith(',', cell)
	switch {
	case cell == "":
		return 0, errors.New("the cell is empty; it needs a number")
	case !point && !comma:
		return 0, fmt.Errorf("%q is not a finite number; write one such as 2000 or 0.25, without a unit", cell)
	case !point:
		return withComma, nil
	case !comma, withPoint == withComma:
		return withPoint, nil
	case n.comma && !n.point:
		return withComma, nil
	case !n.comma && (n.point || n.commaSeparated && strings.Contains(cell, ".")):
		return withPoint, nil
	}
	return 0, fmt.Errorf("%q could be %v or %v; write it without a thousands separator, or with a fourth decimal",
		cell, min(withPoint, withComma), max(withPoint, withComma))
}

// IsNumber reports whether a cell is a number with either decimal mark.
func IsNumber(cell string) bool {
	_, point := readWith('.', cell)
	_, comma := readWith(',', cell)
	return point || comma
}

var (
	typography = strings.NewReplacer("−", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "’", "'")

	// grouped matches a number's start, where it has separators between its
	// thousands (or its lakhs, as in India).
	grouped = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(?:(?: \d{3})+|(?:'\d{3})+|(?:\.\d{3})+|(?:,\d\d)*(?:,\d{3})+)`)
)

// readWith reads a cell, given its decimal mark.
func readWith(mark byte, cell string) (float64, bool) {
	if !only(cell, "0123456789.,") {
		cell = typography.Replace(width.Fold.String(cell))
	}
	if percent, ok := strings.CutSuffix(cell, "%"); ok {
		cell = strings.TrimSpace(percent) + "e-2" // exact, unlike a division
	}
	if !strings.HasPrefix(cell, "0") {
		cell = ungroup(mark, cell)
	}
	// ParseFloat alone would also take NaN, Inf and hexadecimal.
	if !only(cell, "0123456789+-eE"+string(mark)) {
		return 0, false
	}
	value, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	return value, err == nil
}

func ungroup(mark byte, cell string) string {
	whole := grouped.FindString(cell)
	rest := cell[len(whole):]
	if whole == "" || strings.IndexByte(whole, mark) >= 0 || rest != "" && rest[0] != mark && rest != "e-2" {
		return cell
	}
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune(" '.,", r) {
			return -1
		}
		return r
	}, whole) + rest
}

func only(text, allowed string) bool { return strings.Trim(text, allowed) == "" }
