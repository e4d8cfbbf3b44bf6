package connect

import (
	"encoding/xml"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// The measures of a drawing, in pixels.
const (
	margin, boxHeight  = 24, 38
	rowGap, columnGap  = 34, 120
	letterWidth, inset = 7.4, 10
	longestLabel       = 36 // in characters
)

// frame is a box's centre and width.
type frame struct {
	x, y, width float64
	column      int
}

// SVG draws the paths from left to right. The initial nodes are filled, and the
// best path is bold. Hovering over a node shows its full name.
func (r Report) SVG() []byte {
	d, longest := r.drawing(), 1
	for _, p := range r.Paths {
		longest = max(longest, len(p.Links))
	}
	frames, width, height := d.layOut(longest)
	out := fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f" viewBox="0 0 %.0f %.0f" `+
		`font-family="sans-serif" font-size="13" text-anchor="middle">
<defs><marker id="tip" viewBox="0 0 10 10" refX="10" refY="5" markerUnits="userSpaceOnUse" markerWidth="10" markerHeight="10" `+
		`orient="auto"><path d="M0 1L10 5L0 9z" fill="#555"/></marker></defs>
<rect width="100%%" height="100%%" fill="white"/>
`, width, height, width, height)
	var captions []byte
	for _, a := range d.arrows {
		out, captions = a.draw(out, captions, frames[a.from], frames[a.to])
	}
	for i, b := range d.boxes {
		out = b.draw(out, frames[i])
	}
	return append(append(out, captions...), "</svg>\n"...)
}

// layOut puts each node in the column of its mean position on the paths, with
// span columns from one initial node to the next.
func (d drawing) layOut(span int) (frames []frame, width, height float64) {
	columns, rows := map[int][]int{}, 1
	for i, b := range d.boxes {
		column := i * span
		if !b.initial {
			column = int(math.Round(b.stations / float64(b.visits) * float64(span)))
		}
		columns[column] = append(columns[column], i)
		rows = max(rows, len(columns[column]))
	}
	frames, width, height = make([]frame, len(d.boxes)), margin, float64(rows*(boxHeight+rowGap)+2*margin)
	for column, order := range slices.Sorted(maps.Keys(columns)) {
		widest := 0.0
		for _, i := range columns[order] {
			widest = max(widest, float64(max(6, len([]rune(shortened(d.boxes[i].label)))))*letterWidth+2*inset)
		}
		for row, i := range columns[order] {
			y := height/2 + (float64(row)-float64(len(columns[order])-1)/2)*(boxHeight+rowGap)
			frames[i] = frame{width + widest/2, y, widest, column}
		}
		width += widest + columnGap
	}
	return frames, max(width-columnGap, 0) + margin, height
}

func (b box) draw(out []byte, f frame) []byte {
	fill := "#f6f6f6"
	if b.initial {
		fill = "#cfe3ff"
	}
	return fmt.Appendf(out, `<g><title>%s</title><rect x="%.1f" y="%.1f" width="%.1f" height="%d" rx="6" fill="%s" stroke="#555"/>`+
		`<text x="%.1f" y="%.1f">%s</text><text x="%.1f" y="%.1f" font-size="11" fill="#555">%s</text></g>`+"\n",
		escaped(b.name), f.x-f.width/2, f.y-boxHeight/2, f.width, boxHeight, fill,
		f.x, f.y-2, escaped(shortened(b.label)), f.x, f.y+13, b.amount())
}

// draw appends the arrow to out and its caption, which must lie on top, to captions.
func (a arrow) draw(out, captions []byte, from, to frame) (_, _ []byte) {
	side := 1.0
	if to.column < from.column {
		side = -1
	}
	x1, x2 := from.x+side*from.width/2, to.x-side*to.width/2
	bendX, bendY := (x1+x2)/2, (from.y+to.y)/2
	switch gap := max(to.column-from.column, from.column-to.column); {
	case gap == 0: // out to the right, and back
		x2, bendX = x1, x1+columnGap/2
	case gap > 1: // between the boxes that it passes
		bendY -= boxHeight + rowGap
	}
	stroke := `stroke="#999"`
	if a.best {
		stroke = `stroke="#1a5fb4" stroke-width="2.5"`
	}
	out = fmt.Appendf(out, `<path d="M%.1f %.1fQ%.1f %.1f %.1f %.1f" fill="none" %s marker-end="url(#tip)"/>`+"\n",
		x1, from.y, bendX, bendY, x2, to.y, stroke)
	if a.relation != "" {
		captions = fmt.Appendf(captions, `<text x="%.1f" y="%.1f" font-size="10" fill="#444" stroke="white" stroke-width="3" paint-order="stroke">%s</text>`+"\n",
			(x1+2*bendX+x2)/4, (from.y+2*bendY+to.y)/4-4, escaped(shortened(a.relation)))
	}
	return out, captions
}

func shortened(text string) string {
	if runes := []rune(text); len(runes) > longestLabel {
		return string(runes[:longestLabel-1]) + "…"
	}
	return text
}

// escaped also replaces the characters that XML cannot hold.
func escaped(text string) string {
	var out strings.Builder
	_ = xml.EscapeText(&out, []byte(text)) // A strings.Builder does not fail.
	return out.String()
}
