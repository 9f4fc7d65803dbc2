// Package sheet reads delimited text as spreadsheets and people save it: in any
// common encoding, with any common separator, and with either decimal mark.
package sheet

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"
)

const (
	maxBytes   = 128 << 20
	sniffBytes = 256 << 10 // how much of a file decides its separator
	separators = "\t;,|"   // in order of preference
)

// A Sheet is the rows of a file that hold anything.
type Sheet struct {
	Rows      []Row
	separator rune
}

// A Row is one record, with the space around each cell trimmed.
type Row struct {
	Line  int      // in the file, from 1
	Cells []string // up to the last that holds anything
}

// Cell returns cell c, which is empty past the end of the row.
func (r Row) Cell(c int) string {
	if c < len(r.Cells) {
		return r.Cells[c]
	}
	return ""
}

// Count returns how many cells pass the test.
func (r Row) Count(test func(cell string) bool) int {
	count := 0
	for _, cell := range r.Cells {
		if test(cell) {
			count++
		}
	}
	return count
}

// ColumnName gives the letters that a spreadsheet shows above column c.
func ColumnName(c int) string {
	letter := string(rune('A' + c%26))
	if c < 26 {
		return letter
	}
	return ColumnName(c/26-1) + letter
}

// Read reads a file. Its separator is the one that yields the most cells that
// are numbers or expected words. Errors leave it to the caller to name the file.
func Read(path string, expected func(cell string) bool) (*Sheet, error) {
	data, err := readLimited(path)
	if pathError := new(os.PathError); errors.As(err, &pathError) {
		return nil, pathError.Err
	} else if err != nil {
		return nil, err
	}
	return parse(data, expected)
}

func readLimited(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, maxBytes+1))
	if len(data) > maxBytes {
		return nil, fmt.Errorf("the file is larger than the limit of %d MiB", maxBytes>>20)
	}
	return data, err
}

// declaration is the first line by which Excel is told the separator.
var declaration = regexp.MustCompile(`^"?(?i:sep)=([\t;,|])"?[\t;,|]*(?m:$)`)

func parse(data []byte, expected func(string) bool) (*Sheet, error) {
	text, err := decode(data)
	if err != nil {
		return nil, err
	}
	s := new(Sheet)
	if declared := declaration.FindStringSubmatch(text); declared != nil {
		s.separator, text = rune(declared[1][0]), text[len(declared[0]):]
	} else {
		s.separator = detectSeparator(text[:min(len(text), sniffBytes)], expected)
	}
	if s.Rows, err = split(text, s.separator); err != nil {
		return nil, err
	}
	if len(s.Rows) == 0 {
		return nil, errors.New("the file is empty")
	}
	return s, nil
}

func detectSeparator(text string, expected func(string) bool) rune {
	best, bestScore := ',', -1
	for _, separator := range separators {
		if !strings.ContainsRune(text, separator) {
			continue
		}
		rows, _ := split(text, separator) // a bad row only lowers the score
		score := 0
		for _, row := range rows {
			score += row.Count(func(cell string) bool { return IsNumber(cell) || expected(cell) })
		}
		if score > bestScore {
			best, bestScore = separator, score
		}
	}
	return best
}

// split returns the rows that it can read, and an error for the first other.
func split(text string, separator rune) (rows []Row, failure error) {
	spaceAfterQuote := regexp.MustCompile(`(?m)" +($|[` + string(separator) + `])`)
	text = spaceAfterQuote.ReplaceAllString(text, `"$1`)
	lines := strings.Split(text, "\n")
	reader := newReader(text, separator)
	for {
		cells, err := reader.Read()
		var line int
		var bad *csv.ParseError
		switch {
		case err == nil:
			line, _ = reader.FieldPos(0)
		case errors.As(err, &bad):
			line = bad.StartLine
		default:
			return rows, failure
		}
		// A quote inside a cell is forgiven one line at a time: over the whole
		// file, leniency would let an open quote swallow the rows below it.
		if errors.Is(err, csv.ErrBareQuote) && bad.Line == line {
			lenient := newReader(lines[line-1], separator)
			lenient.LazyQuotes = true
			cells, err = lenient.Read()
		}
		if err != nil && failure == nil {
			failure = fmt.Errorf(`row %d has a cell that opens with " and does not end with one; close the quote or remove it`, line)
		}
		if cells = tidy(cells); len(cells) > 0 {
			rows = append(rows, Row{Line: line, Cells: cells})
		}
	}
}

func newReader(text string, separator rune) *csv.Reader {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma = separator
	reader.FieldsPerRecord = -1
	reader.TrimLeadingSpace = separator != '\t' // it would eat empty cells
	return reader
}

func tidy(cells []string) []string {
	filled := 0
	for c, cell := range cells {
		if cells[c] = unguard(strings.TrimSpace(cell)); cells[c] != "" {
			filled = c + 1
		}
	}
	return slices.Clip(cells[:filled])
}

// unguard undoes the two ways of keeping a spreadsheet from evaluating a cell:
// '=1+1, as table.WriteCSV writes it, and ="007".
func unguard(cell string) string {
	if rest, ok := strings.CutPrefix(cell, "'"); ok {
		if rest = strings.TrimSpace(rest); rest != "" && strings.ContainsRune("=+-@", rune(rest[0])) {
			return rest
		}
	}
	if rest, ok := strings.CutPrefix(cell, `="`); ok && strings.Count(rest, `"`) == 1 {
		if text, ok := strings.CutSuffix(rest, `"`); ok {
			return strings.TrimSpace(text)
		}
	}
	return cell
}
