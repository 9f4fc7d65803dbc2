package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
)

// After every cell GoNB runs `go get`, which asks the module proxy for the
// latest version of each import. Offline that fails the cell, and online it
// can move gonum past the version in the build cache. So the kernel first asks
// an index on disk, in the proxy's layout, that lists the clone's versions only.

// indexURL is the index as an entry of GOPROXY, where a comma would split it.
func (s *setup) indexURL() string {
	index := url.URL{Scheme: "file", Path: s.home.Path("modules")}
	return strings.ReplaceAll(index.String(), ",", "%2C")
}

// moduleIndex downloads the clone's modules and returns the index's files.
func (s *setup) moduleIndex(env ...string) (fileSet, error) {
	cmd := s.goCommand("mod", "download", "-json")
	cmd.Env = append(cmd.Env, env...)
	listing, failure := output(cmd)

	index := fileSet{}
	for modules := json.NewDecoder(bytes.NewReader(listing)); modules.More(); {
		var module struct{ Path, Version, GoMod, Error string }
		if err := modules.Decode(&module); err != nil {
			return nil, fmt.Errorf("reading `go mod download`: %w", err)
		}
		if module.Error != "" {
			return nil, fmt.Errorf("%s@%s: %s", module.Path, module.Version, module.Error)
		}
		// The module cache has the proxy's layout, with its escaping of capitals.
		cached, err := filepath.Rel(filepath.Join(s.goEnv.GOMODCACHE, "cache", "download"), module.GoMod)
		if err != nil {
			return nil, err
		}
		stem := s.home.Path("modules", strings.TrimSuffix(cached, ".mod"))
		index[stem+".info"] = fmt.Appendf(nil, `{"Version":%q}`, module.Version)
		index[filepath.Join(filepath.Dir(stem), "list")] = []byte(module.Version + "\n")
	}
	return index, failure
}

func (s *setup) checkModules() error {
	index, err := s.moduleIndex("GOPROXY=off")
	if err != nil {
		return err
	}
	return index.check()
}

func (s *setup) installModules() error {
	index, err := s.moduleIndex()
	if err != nil {
		return err
	}
	if err := os.RemoveAll(s.home.Path("modules")); err != nil {
		return err
	}
	return index.write()
}

// build warms the build cache. It runs every time, since Go drops what has
// not been used for five days.
func (s *setup) build() error {
	cmd := s.goCommand("build", "./hlb/...")
	cmd.Env = append(cmd.Env, "GOPROXY=off")
	_, err := output(cmd)
	return err
}
