package engine

import (
	"fmt"
	"os"
	"slices"
	"strings"
)

// Version is that of Sojourn. The commands, the window and the packages all take it from here.
const Version = "0.1.0"

func (m *Model) checkRunnable() error {
	switch {
	case m.HasErrors():
		return m.errors[0]
	case m.drawn == nil && m.classes.System == nil:
		return fmt.Errorf("%s has no system, so there is nothing to run; it holds only classes", m.path)
	}
	return nil
}

// SettingClass returns the declared class of what a [Setting] of that name sets. That of a ${NAME} constant is "".
func (m *Model) SettingClass(name string) (string, error) {
	if err := m.checkRunnable(); err != nil {
		return "", err
	} else if m.drawn != nil {
		return parameterClass, m.drawn.file.CheckSetting(name, "0")
	}
	if _, parameter, ok := findParameter(m.program().System, name); ok {
		return parameter.Type.Name, nil
	} else if !isConstant(m.program(), name) {
		return "", m.unknownSetting(name)
	}
	return "", nil
}

// CheckSetting reports why the model does not take a setting.
func (m *Model) CheckSetting(s Setting) error {
	class, err := m.SettingClass(s.Name)
	if err != nil {
		return err
	} else if m.drawn != nil {
		return m.drawn.file.CheckSetting(s.Name, s.Value)
	}
	if target, _, ok := findParameter(m.program().System, s.Name); ok {
		_, err = overrideValue(target, class, strings.TrimSpace(s.Value))
	} else {
		_, err = parameterValue(class, strings.TrimSpace(s.Value))
	}
	if err != nil {
		return fmt.Errorf("cannot set %s: %w", s.Name, err)
	}
	return nil
}

// Inputs are what a run depends on besides its options, the model's files and what the model reads.
type Inputs struct {
	PortsFile   string    // "" if the system has no ports
	Environment []Setting // the ${NAME} constants that come from there
}

// Inputs checks the options as [Model.Start] does, but opens nothing.
func (m *Model) Inputs(o Options) (in Inputs, err error) {
	if err = m.checkRunnable(); err != nil {
		return in, err
	} else if m.drawn != nil {
		return in, m.checkDrawnOptions(o)
	}
	if _, err = m.measuresOf(o); err != nil {
		return in, err
	}
	if _, err = m.simOptions(o, true); err != nil {
		return in, err
	}
	for _, c := range m.program().Constants {
		if !slices.ContainsFunc(slices.Concat(m.preset, o.Set), func(s Setting) bool { return s.Name == c.Name }) {
			in.Environment = append(in.Environment, Setting{c.Name, os.Getenv(c.Name)})
		}
	}
	in.PortsFile, err = m.portsFile(o.PortsFile)
	return in, err
}

// portsFile returns the INI file that connects the system's ports, or "" if it has none.
func (m *Model) portsFile(named string) (string, error) {
	system := m.classes.System
	switch {
	case len(system.Decl.Ports) == 0:
		return "", nil
	case named != "":
		return named, nil
	}
	if beside := iniBeside(m.path); beside != "" {
		return beside, nil
	}
	return "", fmt.Errorf("%s: the system has ports, so it needs an INI file that connects them: write %s (or, on the command line, name one with --ports)",
		system.Source.At(system.Decl.Ports[0].Span), withoutExtension(m.path)+".ini")
}
