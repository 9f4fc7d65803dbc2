package hlb

import (
	"gonum.org/v1/gonum/floats/scalar"

	"example.org/hlblab/hlb/table"
)

func roundCells(cells []any, decimals int) {
	for k, cell := range cells {
		if value, isNumber := cell.(float64); isNumber {
			cells[k] = scalar.Round(value, decimals)
		}
	}
}

func roundedTable(t table.Table, decimals int) table.Table {
	for _, row := range t.Rows {
		roundCells(row, decimals)
	}
	return t
}

// withColumns adds columns that hold the same values in every row.
func withColumns(t table.Table, names []string, values ...any) table.Table {
	t.Columns = append(t.Columns, names...)
	for i := range t.Rows {
		t.Rows[i] = append(t.Rows[i], values...)
	}
	return t
}

// leverColumns lays a constant control out as table cells.
func leverColumns(c Control, suffix string, exact bool) (names []string, values []any) {
	l := levelsOf(c, 0)
	for lever, value := range l.values {
		if l.uses(lever) {
			if !exact {
				value = shownLevel(lever, value)
			}
			names, values = append(names, leverNames[lever]+suffix), append(values, value)
		}
	}
	return names, values
}
