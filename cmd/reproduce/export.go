package main

import (
	"encoding/base64"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"example.org/hlblab/internal/notebook"
)

// export writes out/NAME.ipynb, and its figures as out/NAME/cell-NN-K.png in
// place of those of an earlier run.
func export(nb *notebook.Notebook, out string) error {
	dir := filepath.Join(out, nb.Name())
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	earlier, err := fs.Glob(os.DirFS(dir), "cell-*.png")
	if err != nil {
		return err
	}
	for _, name := range earlier {
		if err := os.Remove(filepath.Join(dir, name)); err != nil {
			return err
		}
	}
	for _, cell := range nb.Code() {
		for i, figure := range cell.Figures() {
			png, err := base64.StdEncoding.DecodeString(string(figure))
			if err != nil {
				return &notebook.CellError{Notebook: nb, Cell: cell, Err: err}
			}
			name := fmt.Sprintf("cell-%02d-%d.png", cell.Count, i+1)
			if err := os.WriteFile(filepath.Join(dir, name), png, 0o666); err != nil {
				return err
			}
		}
	}
	return nb.Write(dir + ".ipynb")
}
