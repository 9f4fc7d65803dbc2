package main

func (s *setup) downloadModules() error {
	_, err := output(s.goCommand("mod", "download"))
	return err
}

func (s *setup) checkModules() error { return s.goOffline("mod", "download") }

// build warms the build cache. It runs every time, since Go drops what has
// not been used for five days.
func (s *setup) build() error { return s.goOffline("build", "./hlb/...") }

func (s *setup) goOffline(args ...string) error {
	cmd := s.goCommand(args...)
	cmd.Env = append(cmd.Env, "GOPROXY=off")
	_, err := output(cmd)
	return err
}
