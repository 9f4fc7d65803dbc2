package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
)

// checkGoNB judges the installed GoNB by what it does, because v0.11.4 can
// report itself as v0.11.1.
func (s *setup) checkGoNB() error {
	path := s.home.Tool(gonb.name)
	if _, err := os.Stat(path); err != nil {
		return errNotInstalled
	}
	usage, _ := exec.Command(path, "-help").CombinedOutput()
	if !bytes.Contains(usage, []byte("-go_work")) {
		return fmt.Errorf("it has no -go_work flag, so it is older than %s", gonb.version)
	}
	return s.probe("panic")
}

// goNBIdentity changes with the pin and with the installed program.
func (s *setup) goNBIdentity() string {
	info, err := os.Stat(s.home.Tool(gonb.name))
	if err != nil {
		return "none"
	}
	return fmt.Sprintf("%s, %d bytes", gonb.version, info.Size())
}

func (s *setup) goNBAccepted() bool { return s.recorded("gonb") == s.goNBIdentity() }

// installGoNB keeps the GoNB that is there if it passes, or else takes the one
// on PATH if that passes, or else downloads the pinned one.
func (s *setup) installGoNB() error {
	if s.checkGoNB() != nil {
		if passedOver := s.adoptGoNB(); passedOver != nil {
			if err := s.downloadGoNB(); err != nil {
				_ = os.Remove(s.home.Tool(gonb.name)) // Leave no kernel that hides failures.
				return errors.Join(passedOver, err)
			}
		}
	}
	return s.record("gonb", s.goNBIdentity())
}

// adoptGoNB takes a copy, which outlives changes to PATH and to the original.
func (s *setup) adoptGoNB() error {
	path, err := exec.LookPath(gonb.name)
	if err != nil {
		return errors.New("there is no gonb on PATH")
	}
	program, err := os.ReadFile(path)
	if err == nil {
		err = writeFile(s.home.Tool(gonb.name), program, 0o755)
	}
	if err == nil {
		err = s.checkGoNB()
	}
	if err != nil {
		return fmt.Errorf("cannot use %s: %w", path, err)
	}
	return nil
}

func (s *setup) downloadGoNB() error {
	if err := s.installTool(gonb); err != nil {
		return err
	}
	return s.checkGoNB()
}
