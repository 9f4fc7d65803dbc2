package notebooktest

import (
	"testing"

	"example.org/hlblab/internal/labhome"
	"example.org/hlblab/internal/notebook/jupyter"
)

// Jupyter returns the installed Jupyter with GoNB as kernel-setup registers it,
// which knows this module from the start. It skips the test if there is none.
func Jupyter(t *testing.T) *jupyter.Jupyter {
	t.Helper()
	return installed(t, "--go_work="+Root(t))
}

// StockJupyter is like Jupyter, with GoNB as it registers itself.
func StockJupyter(t *testing.T) *jupyter.Jupyter {
	t.Helper()
	return installed(t)
}

func installed(t *testing.T, flags ...string) *jupyter.Jupyter {
	t.Helper()
	SkipIfShort(t)
	home, err := labhome.Find()
	if err == nil {
		err = home.Check()
	}
	if err != nil {
		t.Skipf("needs GoNB and Jupyter: %v", err)
	}
	j, err := jupyter.New(home, t.TempDir(), append(flags, "--raw_error")...)
	if err != nil {
		t.Fatal(err)
	}
	return j
}
