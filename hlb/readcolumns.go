package hlb

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"example.org/hlblab/internal/sheet"
)

const nameColumn = "Name"

// headings maps the key of each way to head a column to that column's name.
var headings = sync.OnceValue(func() map[string]string {
	names := map[string]string{"name": nameColumn, "orchard": nameColumn}
	for _, f := range numberColumns() {
		names[headingKey(f.name)] = f.name
		for _, symbol := range f.symbols {
			for _, heading := range []string{symbol, f.name + symbol, symbol + f.name} {
				names[headingKey(heading)] = f.name
			}
		}
	}
	return names
})

func numberColumns() []field {
	return slices.Concat(orchardFields[:], planeFields[:], globeFields[:])
}

// folded ignores case, spacing, and look-alikes such as the micro sign for μ.
func folded(text string) string {
	return strings.Join(strings.Fields(strings.ToLower(norm.NFKC.String(text))), " ")
}

// headingKey also ignores the marks that join words or typeset a symbol.
func headingKey(heading string) string {
	return strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Dash, r) || strings.ContainsRune(` _.:#()[]{}$\`, r) {
			return -1
		}
		return r
	}, folded(heading))
}

// columnFor returns the column that a heading stands for, or "". A symbol may
// carry the paper's index i, as in σ_i and μ_iτ.
func columnFor(heading string) string {
	key := headingKey(heading)
	if name, ok := headings()[key]; ok {
		return name
	}
	if i := strings.LastIndexByte(key, 'i'); i > 0 && slices.Contains([]string{"", "τ", "tau", "v"}, key[i+1:]) {
		return headings()[key[:i]+key[i+1:]]
	}
	return ""
}

func isHeading(cell string) bool { return columnFor(cell) != "" }

func unknownColumn(header sheet.Row, c int) error {
	known := []string{nameColumn}
	for _, f := range orchardFields {
		known = append(known, fmt.Sprintf("%s (%s)", f.name, f.symbols[0]))
	}
	return cellError(header, c, fmt.Errorf("unknown column %q; rename or remove it. The known columns are %s, X and Y (km), Latitude and Longitude",
		header.Cells[c], strings.Join(known, ", ")))
}

func cellError(row sheet.Row, c int, err error) error {
	return fmt.Errorf("row %d, column %s: %w", row.Line, sheet.ColumnName(c), err)
}

// inFile names the file in an error, if there is one.
func inFile(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("hlb: %s: %w", path, err)
}
