package soarfacts

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	_ "modernc.org/sqlite" // the driver

	"github.com/evoke/evoke/smem/graph"
)

// DatabaseMagic begins every SQLite file.
const DatabaseMagic = "SQLite format 3\x00"

// schema holds the queries for one version of Soar's tables.
type schema struct {
	strings, integers, floats, nodes string
	facts                            string // node, attribute, constant, target and weight
}

const currentFacts = "SELECT lti_id, attribute_s_id, value_constant_s_id, value_lti_id, %s FROM smem_augmentations ORDER BY lti_id, rowid"

func currentSchema(weight string) schema {
	return schema{
		strings:  "SELECT s_id, symbol_value FROM smem_symbols_string",
		integers: "SELECT s_id, symbol_value FROM smem_symbols_integer",
		floats:   "SELECT s_id, symbol_value FROM smem_symbols_float",
		nodes:    "SELECT lti_id FROM smem_lti ORDER BY lti_id",
		facts:    fmt.Sprintf(currentFacts, weight),
	}
}

// schemas lists versions 3, 2 and 1.
var schemas = []schema{currentSchema("edge_weight"), currentSchema("0"), {
	strings:  "SELECT id, sym_const FROM smem7_symbols_str",
	integers: "SELECT id, sym_const FROM smem7_symbols_int",
	floats:   "SELECT id, sym_const FROM smem7_symbols_float",
	nodes:    "SELECT id FROM smem7_lti ORDER BY id",
	facts:    "SELECT parent_id, attr, val_const, val_lti, 0 FROM smem7_web ORDER BY parent_id, rowid",
}}

// ReadDatabase adds the facts of Soar's semantic memory at path to b, with the
// nodes named "@N". It opens the file for reading only.
func ReadDatabase(ctx context.Context, b *graph.Builder, path string) (err error) {
	path, err = filepath.Abs(path)
	if err != nil {
		return err
	}
	location := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"), RawQuery: "mode=ro"}
	db, err := sql.Open("sqlite", location.String())
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	d := database{ctx: ctx, db: db, b: b, constants: map[int64]graph.Value{}, nodes: map[int64]graph.Node{}}
	s, err := d.schema()
	if err != nil {
		return err
	}
	if err := d.read(s); err != nil {
		return fmt.Errorf("the database is damaged: %w", err)
	}
	return nil
}

type database struct {
	ctx       context.Context
	db        *sql.DB
	b         *graph.Builder
	constants map[int64]graph.Value
	nodes     map[int64]graph.Node

	from  graph.Node
	links []graph.Link // of from, until all their weights are known
}

// each scans every row of a query into columns, and calls use.
func (d *database) each(query string, use func() error, columns ...any) error {
	rows, err := d.db.QueryContext(d.ctx, query)
	if err != nil {
		return err
	}
	for err == nil && rows.Next() {
		if err = rows.Scan(columns...); err == nil {
			err = use()
		}
	}
	return errors.Join(err, rows.Err(), rows.Close())
}

func (d *database) schema() (schema, error) {
	var tables int
	if err := d.db.QueryRowContext(d.ctx, "SELECT count(*) FROM sqlite_master").Scan(&tables); err != nil {
		return schema{}, fmt.Errorf("the database cannot be read: %w", err)
	}
	for _, s := range schemas {
		if d.each(s.facts+" LIMIT 0", nil) == nil {
			return s, nil
		}
	}
	return schema{}, errors.New("this SQLite database does not hold a semantic memory of Soar's")
}

func readConstants[T any](d *database, query string, value func(T) graph.Value) error {
	var id int64
	var v T
	return d.each(query, func() error { d.constants[id] = value(v); return nil }, &id, &v)
}

func (d *database) read(s schema) error {
	var node, attribute int64
	var constant, target sql.NullInt64
	var weight sql.NullFloat64
	if err := errors.Join(
		readConstants(d, s.strings, graph.String), readConstants(d, s.integers, graph.Int), readConstants(d, s.floats, graph.Float),
		d.each(s.nodes, func() error { d.node(node); return nil }, &node),
	); err != nil {
		return err
	}
	fact := func() error { return d.fact(d.node(node), attribute, constant.Int64, target.Int64, weight.Float64) }
	return errors.Join(d.each(s.facts, fact, &node, &attribute, &constant, &target, &weight), d.flushLinks())
}

func (d *database) node(id int64) graph.Node {
	if d.nodes[id] == graph.None {
		d.nodes[id] = d.b.Node("@" + strconv.FormatInt(id, 10))
	}
	return d.nodes[id]
}

func (d *database) fact(n graph.Node, attributeID, constantID, target int64, weight float64) error {
	if n != d.from {
		if err := d.flushLinks(); err != nil {
			return err
		}
		d.from = n
	}
	attribute, hasAttribute := d.constants[attributeID]
	constant, hasConstant := d.constants[constantID]
	if !hasAttribute || !hasConstant && target == 0 {
		return fmt.Errorf("a fact uses the symbols %d and %d, which are not both there", attributeID, constantID)
	}
	name := attribute.Text()
	if attribute.Kind() != graph.KindString {
		name = attribute.String()
	}
	if target == 0 {
		d.b.Add(n, d.b.Symbol(name), constant)
	} else {
		d.links = append(d.links, graph.Link{Node: d.node(target), Relation: d.b.Symbol(name), Weight: weight})
	}
	return nil
}

// flushLinks adds one node's links. Where no weights were given, Soar stores
// one over their number, or nothing; that is the weight 1 here.
func (d *database) flushLinks() error {
	links := d.links
	d.links = d.links[:0]
	given := slices.ContainsFunc(links, func(l graph.Link) bool { return l.Weight != 0 && l.Weight != 1/float64(len(links)) })
	for _, l := range links {
		if !given {
			l.Weight = 1
		}
		if err := d.b.LinkWeighted(d.from, l.Relation, l.Node, l.Weight); err != nil {
			return err
		}
	}
	return nil
}
