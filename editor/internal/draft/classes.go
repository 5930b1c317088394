package draft

import (
	"fmt"
	"strings"

	"sojourn/editor/internal/rewrite"
	"sojourn/engine/syntax"
)

// PortList writes what follows the word "ports" in a new class.
func PortList(f *rewrite.File, ports ...string) string {
	gap := " "
	if len(ports) == 0 {
		return ""
	} else if f.PortsOnOwnLines() {
		gap = "\n\t"
	}
	return gap + strings.Join(ports, ","+gap)
}

// AddProcessClass adds a process class with those ports, whose one method, Run, does nothing.
func (d *Draft) AddProcessClass(name string, ports ...string) {
	d.addClass(ClassName{Name: name}, ProcessText(d.Top(), name, ports...))
}

// AddClusterClass adds an empty cluster class with those ports.
func (d *Draft) AddClusterClass(name string, ports ...string) {
	d.addClass(ClassName{Name: name}, ClusterText(d.Top(), name, ports...))
}

// AddDataClass adds an empty data class.
func (d *Draft) AddDataClass(name string) {
	d.addClass(ClassName{true, name}, "data class "+name+" extends Object\nvariables\nmethods")
}

// ProcessText writes a new process class for a file.
func ProcessText(f *rewrite.File, name string, ports ...string) string {
	return fmt.Sprintf("process class %s()\nports%s\nmessages\nvariables\ninit Run()()\nmethods\n\tRun()()\n\t\tskip", name, PortList(f, ports...))
}

// ClusterText writes a new cluster class for a file.
func ClusterText(f *rewrite.File, name string, ports ...string) string {
	return fmt.Sprintf("cluster class %s()\nports%s\ninstances\nchannels", name, PortList(f, ports...))
}

// addClass does nothing if the class is there already.
func (d *Draft) addClass(name ClassName, text string) {
	if def, ok := d.Definitions()[name]; !ok || d.BuiltIn(def.File) {
		d.Top().Define(d.SystemSpan(), text)
	}
}

// SystemSpan returns what new classes go before: the system, or else the empty span that means the end of the top file.
func (d *Draft) SystemSpan() syntax.Span {
	if system := d.Top().System; system != nil {
		return system.Span
	}
	return syntax.Span{}
}
