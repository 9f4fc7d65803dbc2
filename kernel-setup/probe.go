package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"strings"
)

// probe starts the kernel as Jupyter would for a new, empty notebook, and puts
// one of the questions in files/probe.py to it.
func (s *setup) probe(question string) error {
	if s.home.Check() != nil {
		return errors.New("cannot be tried until the pieces above are installed")
	}
	cmd := s.python("-", question)
	cmd.Stdin = bytes.NewReader(embedded("probe.py"))
	// A kernel that works must not need a download.
	cmd.Env = append(cmd.Env, "GOPROXY=off")
	_, err := output(cmd)
	return err
}

// proofStep probes again only when something that the kernel rests on has changed.
func (s *setup) proofStep(name, question string, optional bool, advice string) step {
	conditions := func() string {
		goMod, _ := os.ReadFile(s.goEnv.GOMOD)
		return fmt.Sprintf("%+v\n%s\n%s %s %s\n%s%s", s.goEnv, s.goNBIdentity(),
			goimports, gopls, strings.Join(pythonPackages, " "), s.kernelSpec(), goMod)
	}
	return step{
		name:  name,
		check: func() error { return s.probe(question) },
		done:  func() bool { return s.recorded(question) == conditions() },
		install: func() error {
			if err := s.probe(question); err != nil {
				return err
			}
			return s.record(question, conditions())
		},
		advice:   advice,
		optional: optional,
	}
}
