package hlb

// ReadOrchards reads a CSV file with one orchard a row, as a spreadsheet saves it.
//
// Headings are the field names of [Orchard] or the paper's symbols, in any case
// and spacing. An absent column takes Table 1's value, with no initial infection.
// The file may also hold the columns that [ReadLocations] reads; any other column
// is an error. So is an empty, bad or ambiguous number, named by row and column.
func ReadOrchards(path string) ([]Orchard, error) {
	f, err := readOrchardFile(path)
	if err != nil {
		return nil, inFile(path, err)
	}
	orchards := make([]Orchard, len(f.rows))
	for i, row := range f.rows {
		orchards[i] = tableOne()
		orchards[i].Name = f.name(row)
		numbers := orchards[i].numbers()
		if err := f.fill(row, orchardFields[:], numbers[:]); err != nil {
			return nil, inFile(path, err)
		}
	}
	return orchards, nil
}
