// Package jupyter runs notebooks on the real GoNB, for tests and measurements.
// It uses the programs that kernel-setup installed but a kernel specification of
// its own, so that it serves this checkout and leaves the user's settings alone.
package jupyter

import (
	"bytes"
	"context"
	_ "embed" // for execute.py
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"time"

	"example.org/hlblab/internal/labhome"
	"example.org/hlblab/internal/notebook"
)

//go:embed execute.py
var executeScript string

// A Jupyter is an installation with a scratch folder for its settings and state.
type Jupyter struct {
	home labhome.Home
	dir  string
}

// New prepares the empty folder dir, and registers GoNB there with these flags.
func New(home labhome.Home, dir string, flags ...string) (*Jupyter, error) {
	spec, err := json.Marshal(map[string]any{
		"argv":           append([]string{home.Tool("gonb"), "--kernel", "{connection_file}"}, flags...),
		"display_name":   "Go (gonb)",
		"language":       "go",
		"interrupt_mode": "message",
	})
	if err != nil {
		return nil, err
	}
	specDir := filepath.Join(dir, "kernels", notebook.Kernel)
	if err := os.MkdirAll(specDir, 0o700); err != nil {
		return nil, err
	}
	return &Jupyter{home, dir}, os.WriteFile(filepath.Join(specDir, "kernel.json"), spec, 0o600)
}

// Python returns a command for the installation's interpreter. The kernels that
// it starts download nothing.
func (j *Jupyter) Python(ctx context.Context, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, j.home.Python(), args...)
	cmd.Env = append(cmd.Environ(),
		"PATH="+j.home.Bin()+string(os.PathListSeparator)+os.Getenv("PATH"),
		"GOPROXY=off", "GOSUMDB=off", "GOWORK=",
		"JUPYTER_PATH="+j.dir, "JUPYTER_DATA_DIR="+j.dir, "JUPYTER_CONFIG_DIR="+j.dir, "JUPYTER_RUNTIME_DIR="+j.dir,
	)
	// Jupyter stops its kernels on SIGTERM; killing it would leave them running.
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.WaitDelay = 30 * time.Second
	return cmd
}

// Execute runs nb through nbclient on a new kernel, in nb's folder, and returns
// an executed copy. A cell's Elapsed is the whole wait for its answer.
func (j *Jupyter) Execute(ctx context.Context, nb *notebook.Notebook) (*notebook.Notebook, error) {
	dir, err := os.MkdirTemp(j.dir, "")
	if err != nil {
		return nil, err
	}
	path := filepath.Join(dir, nb.Name()+".ipynb")
	if err := nb.Write(path); err != nil {
		return nil, err
	}
	var stderr bytes.Buffer
	cmd := j.Python(ctx, "-c", executeScript, path, filepath.Dir(nb.Path))
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s on GoNB: %w\n%s", nb.Name(), err, &stderr)
	}
	executed, err := notebook.Read(path)
	if err != nil {
		return nil, err
	}
	var elapsed map[string]time.Duration
	if err := json.Unmarshal(out, &elapsed); err != nil {
		return nil, fmt.Errorf("%s on GoNB: reading the times in %q: %w", nb.Name(), out, err)
	}
	for _, cell := range executed.Cells {
		cell.Elapsed = elapsed[cell.ID]
	}
	executed.Path = nb.Path
	return executed, nil
}
