// Package typeset draws the text of figures, with the subscripts and hats of
// the model's symbols.
//
// Text is drawn as outlines. gonum/plot's PDF fonts have no Greek, and an SVG
// viewer may lack the font altogether; outlines look the same in every format.
package typeset

import (
	"regexp"
	"strings"
	"unicode"
)

// A level is the height of a run relative to the baseline.
type level int

const (
	subscript level = iota - 1
	baseline
	superscript
)

type run struct {
	text  string
	level level
}

// joiner is an invisible character that keeps a word from reading as a symbol.
const joiner = "\u2060"

var (
	token  = regexp.MustCompile(`[_^]\{[^{}]*\}|[\pL\p{Nd}\p{Mn}\x{2060}]+|(?s:.)`)
	symbol = regexp.MustCompile(`^(?:(\p{Greek}\p{Mn}?)(\d*[τv]?\d*|ij?|j)|([SIN])(\d*[τv]\d*)|([bmnpqrwAINRS]\p{Mn}?)(\d+τ?))$`)

	subscripts   = pairs("₀₁₂₃₄₅₆₇₈₉₊₋ᵢⱼᵥₜ", "0123456789+−ijvt")
	superscripts = pairs("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+−")
)

func pairs(from, to string) map[rune]rune {
	m, plain := map[rune]rune{}, []rune(to)
	for i, r := range []rune(from) {
		m[r] = plain[i]
	}
	return m
}

// Literal protects a name, such as an orchard called A1, from being set as a symbol.
func Literal(name string) string {
	return strings.Join(strings.Split(strings.Join(strings.Fields(name), " "), ""), joiner)
}

// Plain undoes Literal.
func Plain(text string) string { return strings.ReplaceAll(text, joiner, "") }

// parse splits a line at its subscripts and superscripts. These are the indices
// of symbols such as φ12 and R0, Unicode's own, and anything in _{…} or ^{…}.
func parse(line string) []run {
	var runs []run
	add := func(text string, at level) {
		for _, r := range Plain(text) {
			l := at
			if plain, ok := subscripts[r]; ok {
				r, l = plain, subscript
			} else if plain, ok := superscripts[r]; ok {
				r, l = plain, superscript
			} else if unicode.IsControl(r) {
				r = ' '
			}
			if len(runs) == 0 || runs[len(runs)-1].level != l {
				runs = append(runs, run{level: l})
			}
			runs[len(runs)-1].text += string(r)
		}
	}
	for _, word := range token.FindAllString(line, -1) {
		switch parts := symbol.FindStringSubmatch(word); {
		case strings.HasPrefix(word, "_{"):
			add(word[2:len(word)-1], subscript)
		case strings.HasPrefix(word, "^{"):
			add(word[2:len(word)-1], superscript)
		case parts != nil:
			add(parts[1]+parts[3]+parts[5], baseline)
			add(parts[2]+parts[4]+parts[6], subscript)
		default:
			add(word, baseline)
		}
	}
	return runs
}
