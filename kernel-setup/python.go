package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
)

// python runs the installed interpreter, apart from the user's PYTHONPATH and
// from their own Jupyter's settings, kernels and signatures.
func (s *setup) python(args ...string) *exec.Cmd {
	cmd := exec.Command(s.home.Python(), append([]string{"-I"}, args...)...)
	cmd.Dir = s.clone
	cmd.Env = append(cmd.Environ(),
		"JUPYTER_PATH="+s.home.Path("venv", "share", "jupyter"),
		"JUPYTER_CONFIG_PATH="+s.home.Path("venv", "etc", "jupyter"),
		"JUPYTER_CONFIG_DIR="+s.home.Path("jupyter", "config"),
		"JUPYTER_DATA_DIR="+s.home.Path("jupyter", "data"),
		"JUPYTER_RUNTIME_DIR="+s.home.Path("jupyter", "runtime"),
	)
	return cmd
}

func (s *setup) checkJupyter() error {
	switch have, want := s.recorded("jupyter"), strings.Join(pythonPackages, " "); have {
	case want:
		return s.checkVenv()
	case "":
		return errNotInstalled
	default:
		return fmt.Errorf("has %s, but this clone wants %s", have, want)
	}
}

// checkVenv fails once the Python that the environment was made from is gone.
func (s *setup) checkVenv() error {
	const script = "from importlib.metadata import version; version('jupyterlab'); version('nbclient')"
	_, err := output(s.python("-c", script))
	return err
}

func (s *setup) installJupyter() error {
	// pip cannot mend a package that it was stopped in the middle of. Start
	// afresh then: its cache still has the downloads.
	if s.recorded("jupyter") == "" || s.checkVenv() != nil {
		python, err := findPython()
		if err != nil {
			return err
		}
		if err := os.RemoveAll(s.home.Path("done")); err != nil {
			return err
		}
		if _, err := output(exec.Command(python, "-I", "-m", "venv", "--clear", s.home.Path("venv"))); err != nil {
			return err
		}
	}
	pip := s.python(append([]string{"-m", "pip", "install", "--quiet", "--no-input", "--no-user",
		"--disable-pip-version-check"}, pythonPackages...)...)
	if _, err := output(pip); err != nil {
		return err
	}
	return s.record("jupyter", strings.Join(pythonPackages, " "))
}

// findPython returns the first Python on PATH that can hold JupyterLab, or
// what is wrong with each.
func findPython() (string, error) {
	const newestMinor = 20
	names := []string{"python3", "python"}
	for minor := newestMinor; minor >= oldestPythonMinor; minor-- {
		names = append(names, fmt.Sprintf("python3.%d", minor))
	}
	var faults []error
	for _, name := range names {
		path, err := exec.LookPath(name)
		if err != nil {
			continue
		}
		if err := checkPython(path); err != nil {
			faults = append(faults, fmt.Errorf("%s %w", path, err))
			continue
		}
		return path, nil
	}
	if len(faults) == 0 {
		return "", errors.New("there is no python3 on PATH")
	}
	return "", errors.Join(faults...)
}

func checkPython(path string) error {
	var major, minor int
	version, _ := exec.Command(path, "--version").CombinedOutput()
	if _, err := fmt.Sscanf(string(version), "Python %d.%d", &major, &minor); err != nil {
		return errors.New("does not run")
	}
	if major < 3 || major == 3 && minor < oldestPythonMinor {
		return fmt.Errorf("is Python %d.%d, which is too old", major, minor)
	}
	if exec.Command(path, "-I", "-c", "import venv, ensurepip").Run() != nil {
		return errors.New("lacks the venv or ensurepip module")
	}
	return nil
}
