package compile

import (
	"slices"

	"sojourn/engine/internal/check"
	"sojourn/engine/internal/vm"
	"sojourn/engine/syntax"
)

// A Cluster is a cluster class or the system.
// Its expressions see its parameters as locals, followed by the indices of the multiple that they are in,
// and by the numbers of the argument that they are in, which a setting may replace.
type Cluster struct {
	*check.ClusterClass
	Parts       []Part
	Channels    []Channel
	MostIndices int
	MostNumbers int // in one argument
	// LeastSize counts the instances at all depths that are not in multiples.
	// It is a float so that absurd nesting cannot overflow it.
	LeastSize float64
	// HasPlainCounts says that the counts of its instances are only arithmetic.
	HasPlainCounts bool
}

// A Whole is an expression that must give an Integer: a count or an index.
type Whole struct {
	Value vm.Expr
	Site  vm.SiteID
}

// A Part is an instance within a cluster class, or a multiple of them. It has a Process or a Cluster.
type Part struct {
	Name      string
	Site      vm.SiteID
	Counts    []Whole
	Process   *Process
	Cluster   *Cluster
	Arguments []vm.Expr           // in the order of the parameters
	Numbers   [][]*syntax.Literal // by argument, as [NumbersIn] gives them

	HasPlainArguments bool // they are only arithmetic
}

// Parameters returns those of the part's class.
func (p *Part) Parameters() []syntax.Variable {
	if p.Process != nil {
		return p.Process.Parameters
	}
	return p.Cluster.Decl.Parameters
}

// Ports returns how many the part's class has.
func (p *Part) Ports() int {
	if p.Process != nil {
		return len(p.Process.Ports)
	}
	return len(p.Cluster.Decl.Ports)
}

// A Channel is a channel within a cluster class, or a multiple of them.
type Channel struct {
	Site   vm.SiteID
	Counts []Whole
	Ends   []ChannelEnd
}

// Outer is the Part of an end that is a port of the cluster itself.
const Outer = -1

// A ChannelEnd is a port of a part, by their indices. Without Indices it is that port of every copy.
type ChannelEnd struct {
	Decl       *syntax.End
	Site       vm.SiteID
	Part, Port int
	Indices    []Whole
}

func (c *compiler) cluster(class *check.ClusterClass) *Cluster {
	if done := c.clusters[class]; done != nil {
		return done
	}
	cluster := &Cluster{ClusterClass: class, HasPlainCounts: true}
	c.clusters[class] = cluster
	s := c.newScope(class.Source, nil, class.Decl.Parameters)
	for _, instance := range class.Instances {
		part := Part{Name: instance.Name.Name, Site: s.site(instance.Name.Span)}
		size := 1.0
		if instance.Cluster != nil {
			part.Cluster = c.cluster(instance.Cluster)
			size += part.Cluster.LeastSize
		} else {
			part.Process = c.process(instance.Process)
		}
		if len(instance.Ranges) == 0 {
			cluster.LeastSize += size
		}
		for _, r := range instance.Ranges {
			cluster.HasPlainCounts = cluster.HasPlainCounts && isArithmetic(r.Count)
		}
		part.HasPlainArguments = part.Cluster != nil && !slices.ContainsFunc(instance.Arguments, func(a syntax.Argument) bool { return !isArithmetic(a.Value) })
		var inside *scope
		part.Counts, inside = s.multiple(cluster, instance.Multiple)
		inside.passTo(&part, cluster, instance.Arguments)
		cluster.Parts = append(cluster.Parts, part)
	}
	for _, declared := range class.Decl.Channels {
		counts, inside := s.multiple(cluster, declared.Multiple)
		channel := Channel{Site: s.site(declared.Span), Counts: counts}
		for i := range declared.Ends {
			channel.Ends = append(channel.Ends, inside.end(class, &declared.Ends[i]))
		}
		cluster.Channels = append(cluster.Channels, channel)
	}
	return cluster
}

// isArithmetic reports whether x only computes with literals and parameters, and so can be evaluated twice.
func isArithmetic(x syntax.Expr) bool {
	isIt := true
	syntax.Walk(x, func(n syntax.Node) bool {
		switch n := n.(type) {
		case *syntax.Literal, *syntax.Environment, *syntax.Name, *syntax.Sequence:
		case *syntax.Call:
			isIt = isIt && (n.Operator || slices.Contains([]string{"power", "min", "max", "div", "modulo"}, n.Method.Name))
		default:
			isIt = false
		}
		return isIt
	})
	return isIt
}

// multiple returns the counts of a multiple, and the scope that sees its indices.
func (s *scope) multiple(cluster *Cluster, m syntax.Multiple) (counts []Whole, inside *scope) {
	if len(m.Ranges) == 0 {
		return nil, s
	}
	for _, r := range m.Ranges {
		counts = append(counts, s.whole(r.Count))
	}
	cluster.MostIndices = max(cluster.MostIndices, len(m.Ranges))
	return counts, s.newScope(s.source, nil, cluster.Decl.Parameters, check.IndicesOf(m))
}

func (s *scope) whole(x syntax.Expr) Whole { return Whole{s.expr(x), s.site(x.Extent())} }

func (s *scope) passTo(part *Part, cluster *Cluster, arguments []syntax.Argument) {
	values := make(map[string]syntax.Expr, len(arguments))
	for _, argument := range arguments {
		values[argument.Name.Name] = argument.Value
	}
	for _, parameter := range part.Parameters() {
		value := values[parameter.Name.Name]
		numbers := NumbersIn(value)
		s.numbers = make(map[*syntax.Literal]int, len(numbers))
		for i, number := range numbers {
			s.numbers[number] = cluster.NumberSlot(part, i)
		}
		part.Arguments, part.Numbers = append(part.Arguments, s.expr(value)), append(part.Numbers, numbers)
		cluster.MostNumbers = max(cluster.MostNumbers, len(numbers))
	}
	s.numbers = nil
}

// NumberSlot returns the local from which an argument of a part reads its number with that index.
func (c *Cluster) NumberSlot(part *Part, index int) int {
	return len(c.Decl.Parameters) + len(part.Counts) + index
}

// NumbersIn returns the number literals inside an argument, from left to right. An argument that is a literal has none.
func NumbersIn(argument syntax.Expr) (numbers []*syntax.Literal) {
	if _, isLiteral := bare(argument).(*syntax.Literal); isLiteral || argument == nil {
		return nil
	}
	syntax.Walk(argument, func(n syntax.Node) bool {
		if x, ok := n.(*syntax.Literal); ok {
			if kind := x.Value.Kind; kind == syntax.IntegerConstant || kind == syntax.RealConstant || kind == syntax.FloatConstant {
				numbers = append(numbers, x)
			}
		}
		return true
	})
	slices.SortFunc(numbers, func(a, b *syntax.Literal) int { return int(a.Start - b.Start) })
	return numbers
}

func (s *scope) end(class *check.ClusterClass, declared *syntax.End) ChannelEnd {
	end := ChannelEnd{Decl: declared, Site: s.site(declared.Span)}
	end.Part, end.Port = class.Locate(*declared)
	for _, index := range declared.Indices {
		end.Indices = append(end.Indices, s.whole(index))
	}
	return end
}
