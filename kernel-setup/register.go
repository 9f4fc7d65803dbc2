package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
)

// register adds the kernel to the folder that the user's Jupyter and VS Code read.
func (s *setup) register() error {
	const script = "from jupyter_core.paths import jupyter_data_dir; print(jupyter_data_dir(), end='')"
	dataDir, err := output(exec.Command(s.home.Python(), "-I", "-c", script))
	if err != nil {
		return err
	}
	return s.registerIn(string(dataDir))
}

func (s *setup) registerIn(dataDir string) error {
	path := filepath.Join(dataDir, "kernels", "gonb", "kernel.json")
	if previous, err := os.ReadFile(path); err == nil && !bytes.Contains(previous, []byte(launcherName)) {
		backup := path + ".before-hlblab"
		if err := writeFile(backup, previous, 0o644); err != nil {
			return err
		}
		fmt.Fprintf(s.out, "\nYour earlier gonb kernel is kept as %s\n", backup)
	}
	if err := writeFile(path, s.kernelSpec(), 0o644); err != nil {
		return err
	}
	fmt.Fprintf(s.out, "\nRegistered %s\nChoose the kernel \"Go (gonb)\" in Jupyter or VS Code.\n"+
		"For the stored sliders to show there: jupyter trust notebooks/*.ipynb\n", path)
	return nil
}
