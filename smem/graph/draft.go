package graph

import (
	"cmp"
	"slices"
)

// draft is a node's record while a transaction changes it.
//
// Its lists start as the ones that readers have. Appending to them is safe,
// since only the newest record is ever extended and older ones are shorter. Any
// other change first copies the list, and then owns it.
type draft struct {
	Record
	before                     Record
	ownsAttrs, ownsOut, ownsIn bool
	inUnsorted                 bool
	attrSet                    map[Attr]bool // Attrs, once they are too many to scan
}

func own[T any](list *[]T, owned *bool) {
	if !*owned {
		*list, *owned = slices.Clone(*list), true
	}
}

// dropFrom removes the unwanted items of a list, and counts them.
func dropFrom[T any](list *[]T, owned *bool, unwanted func(T) bool) int {
	if !slices.ContainsFunc(*list, unwanted) {
		return 0
	}
	own(list, owned)
	before := len(*list)
	*list = slices.DeleteFunc(*list, unwanted)
	return before - len(*list)
}

func (d *draft) addAttr(a Attr) {
	const fewEnoughToScan = 64
	if d.attrSet == nil && len(d.Attrs)-len(d.before.Attrs) > fewEnoughToScan {
		for _, held := range d.Attrs {
			put(&d.attrSet, held, true)
		}
	}
	if d.attrSet[a] || d.attrSet == nil && slices.Contains(d.Attrs, a) {
		return
	}
	d.Attrs = append(d.Attrs, a)
	if d.attrSet != nil {
		d.attrSet[a] = true
	}
}

func (d *draft) dropAttrs(unwanted func(Attr) bool) {
	if dropFrom(&d.Attrs, &d.ownsAttrs, unwanted) > 0 {
		d.attrSet = nil
	}
}

func (d *draft) dropOut(unwanted func(Link) bool) int { return dropFrom(&d.Out, &d.ownsOut, unwanted) }

func (d *draft) addIn(l Link) {
	if len(d.In) > 0 && d.In[len(d.In)-1].Node > l.Node {
		d.inUnsorted = true
	}
	d.In = append(d.In, l)
}

func (d *draft) dropIn(from Node, relation Symbol) {
	d.sortIn()
	if i := findSorted(d.In, from, relation); i >= 0 {
		own(&d.In, &d.ownsIn)
		d.In = slices.Delete(d.In, i, i+1)
	}
}

// sortIn sorts the links that were appended out of order, and merges them in.
func (d *draft) sortIn() {
	if !d.inUnsorted {
		return
	}
	split := 1
	for split < len(d.In) && d.In[split-1].Node <= d.In[split].Node {
		split++
	}
	head, tail := d.In[:split], slices.Clone(d.In[split:])
	slices.SortStableFunc(tail, func(a, b Link) int { return cmp.Compare(a.Node, b.Node) })
	merged := make([]Link, 0, len(d.In))
	for _, l := range tail {
		i := 0
		for i < len(head) && head[i].Node <= l.Node {
			i++
		}
		merged, head = append(append(merged, head[:i]...), l), head[i:]
	}
	d.In, d.ownsIn, d.inUnsorted = append(merged, head...), true, false
}

// weightTo looks for a link from whichever end makes that quicker.
func (d *draft) weightTo(target *draft, out, back Link) (weight float64, found bool) {
	links, i := target.In, 0
	switch {
	case !target.inUnsorted:
		i = findSorted(links, back.Node, back.Relation)
	case len(d.Out) <= len(links):
		links, i = d.Out, findLink(d.Out, out)
	default:
		i = findLink(links, back)
	}
	if i < 0 {
		return 0, false
	}
	return links[i].Weight, true
}

func findLink(links []Link, like Link) int {
	return slices.IndexFunc(links, func(l Link) bool { return l.Node == like.Node && l.Relation == like.Relation })
}

func reweighLink(links *[]Link, owned *bool, l Link) {
	if i := findLink(*links, l); i >= 0 {
		own(links, owned)
		(*links)[i] = l
	}
}
