// Kernel-setup installs JupyterLab and the Go kernel in a folder of their own,
// proves that they work, and opens the notebooks.
//
// Usage, from the top of a clone:
//
//	go run ./kernel-setup [-- JupyterLab options]
//	go run ./kernel-setup -install
//	go run ./kernel-setup -check
//	go run ./kernel-setup -register
//
// See docs/install.md.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
)

const goAlone = "The notebooks also run with Go alone: go run ./cmd/reproduce"

type options struct {
	install, check, register bool
	labArgs                  []string
}

func main() {
	opts, err := parseOptions(os.Args[1:], os.Stderr)
	if errors.Is(err, flag.ErrHelp) {
		return
	}
	if err != nil {
		os.Exit(2)
	}
	if err := run(opts, os.Stdout); err != nil {
		fmt.Fprintf(os.Stderr, "\nkernel-setup: %v\n\n%s\n", err, goAlone)
		os.Exit(1)
	}
}

// parseOptions reports a mistake on stderr as well as returning it.
func parseOptions(args []string, stderr io.Writer) (options, error) {
	var opts options
	flags := flag.NewFlagSet("kernel-setup", flag.ContinueOnError)
	flags.SetOutput(stderr)
	flags.BoolVar(&opts.install, "install", false, "install, but do not open JupyterLab")
	flags.BoolVar(&opts.check, "check", false, "test each piece and say what is wrong; install nothing")
	flags.BoolVar(&opts.register, "register", false, "install, then add the kernel to your own Jupyter or VS Code")
	flags.Usage = func() {
		fmt.Fprint(stderr, "Usage: go run ./kernel-setup [flag | -- JupyterLab options]\n\n",
			"Installs JupyterLab and the Go kernel under $HLBLAB_HOME (default: hlblab in\n",
			"your cache folder), and opens the notebooks.\n\n")
		flags.PrintDefaults()
	}
	if err := flags.Parse(args); err != nil {
		return opts, err
	}
	opts.labArgs = flags.Args()

	var err error
	switch {
	case opts.check && (opts.install || opts.register):
		err = errors.New("-check installs nothing, so it cannot go with -install or -register")
	case len(opts.labArgs) > 0 && (opts.install || opts.check || opts.register):
		err = fmt.Errorf("%q would go to JupyterLab, which -install, -check and -register do not open", opts.labArgs)
	}
	if err != nil {
		fmt.Fprintln(stderr, err)
		flags.Usage()
	}
	return opts, err
}

func run(opts options, out io.Writer) error {
	if errUnsupportedSystem != nil {
		return errUnsupportedSystem
	}
	s, err := newSetup(out)
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "Clone:        %s\nInstallation: %s\nGo:           %s\n\n", s.clone, s.home, s.goEnv.GOVERSION)
	if opts.check {
		return diagnose(out, s.steps())
	}

	release, err := s.claimHome()
	if err != nil {
		return err
	}
	err = install(out, s.steps())
	release()
	switch {
	case err != nil:
		return err
	case opts.register:
		return s.register()
	case opts.install:
		fmt.Fprintln(out, "\nInstalled. To open the notebooks: go run ./kernel-setup")
		return nil
	}
	return s.openLab(opts.labArgs)
}
