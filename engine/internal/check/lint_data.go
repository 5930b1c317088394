package check

import "slices"

// lintData goes from subclasses to superclasses, so that each class knows which variables its heirs use.
func (l *linter) lintData() {
	usedByHeirs := make(map[*DataClass][]bool)
	for _, class := range slices.Backward(l.model.Data) {
		l.scope.pushAll(class.Fields)
		for _, decl := range class.declarations {
			l.lintDataDeclaration(class, decl)
		}
		used, own := l.usesSince(0), class.declarations[0]
		l.scope.leave(0)
		mergeUses(used, usedByHeirs[class])
		l.enter(own.file, own.Annotations)
		l.warnUnused("variable", own.Variables, used)
		if super := class.Super; super != nil && len(super.Fields) > 0 {
			if usedByHeirs[super] == nil {
				usedByHeirs[super] = make([]bool, len(super.Fields))
			}
			mergeUses(usedByHeirs[super], used)
		}
	}
}

func (l *linter) lintDataDeclaration(class *DataClass, decl dataDeclaration) {
	l.enter(decl.file, decl.Annotations)
	l.lintAnnotations(decl.Annotations, nil)
	l.lintTypeNames(decl.Variables)
	inClass := l.muted
	for _, method := range decl.Methods {
		if method.Native {
			continue
		}
		l.muted = inClass | mutedBy(method.Annotations)
		l.lintAnnotations(method.Annotations, method)
		l.lintTypeName(method.Result)
		if overridden := class.Super.lookup(dataSelector(method)); overridden != nil {
			l.lintOverride(method.Parameters, overridden.Parameters, overridden.Source, overridden.Class.Name)
			// A method that returns self declares its own class, which says nothing of what an override may give.
			if result := l.model.typeIn(overridden.Source, overridden.Result); result != overridden.Class {
				l.lintOverridingType(method.Result, result, overridden.Class.Name)
			}
		}
		if method.Body == nil {
			l.warn(topicReturn, method.Name, "%s has no body, so it gives nil", method.Name.Name)
		}
		c := code{linter: l, data: class, method: method, result: l.typeNamed(method.Result)}
		l.inMethod(method.Parameters, nil, method.Locals, func() { c.infer(method.Body, last) })
		c.finish()
	}
}

// lintUncalledDataMethods looks only at a top file with a system. Any other file may serve more models than this one.
func (l *linter) lintUncalledDataMethods() {
	if l.model.System == nil {
		return
	}
	for _, decl := range l.top.Data {
		class := l.model.dataByName[decl.Name.Name]
		l.enter(l.top, decl.Annotations)
		for _, method := range decl.Methods {
			s := dataSelector(method)
			if l.called[s] || method.Native || class.Super.lookup(s) != nil || annotated(method.Annotations, "Test", "Skip", "Error") {
				continue
			}
			if mutedBy(method.Annotations)&topicUnused == 0 {
				l.warn(topicUnused, method.Name, "method %s is never called", s.name)
			}
		}
	}
}
