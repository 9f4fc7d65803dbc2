package main

import (
	"debug/buildinfo"
	"errors"
	"fmt"
	"go/version"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

func (s *setup) toolStep(tool goTool) step {
	return step{
		name:    tool.name + " " + tool.version,
		check:   func() error { return s.checkTool(tool) },
		install: func() error { return s.installTool(tool) },
		advice:  goProxyAdvice + "\nIt needs Go 1.26, which an older Go fetches by itself unless GOTOOLCHAIN=local.",
	}
}

func (s *setup) checkTool(tool goTool) error {
	info, err := buildinfo.ReadFile(s.home.Tool(tool.name))
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return errNotInstalled
	case err != nil:
		return err
	case info.Main.Version != tool.version:
		return fmt.Errorf("is %s, but this clone wants %s", info.Main.Version, tool.version)
	case version.Compare(goRelease(info.GoVersion), goRelease(s.goEnv.GOVERSION)) < 0:
		return fmt.Errorf("was built with %s, and cannot read the code of %s", info.GoVersion, s.goEnv.GOVERSION)
	}
	return nil
}

// goRelease turns "go1.26.8 X:experiment" into "go1.26".
func goRelease(full string) string {
	name, _, _ := strings.Cut(full, " ")
	return version.Lang(name)
}

// installTool builds beside bin and then moves, so that bin has only whole programs.
func (s *setup) installTool(tool goTool) error {
	staging := s.home.Path("staging")
	defer os.RemoveAll(staging)
	cmd := s.goCommand("install", tool.String())
	cmd.Env = append(cmd.Env, "GOBIN="+staging)
	if _, err := output(cmd); err != nil {
		return fmt.Errorf("installing %s: %w", tool, err)
	}
	if err := os.MkdirAll(s.home.Bin(), 0o755); err != nil {
		return err
	}
	return os.Rename(filepath.Join(staging, tool.name), s.home.Tool(tool.name))
}
