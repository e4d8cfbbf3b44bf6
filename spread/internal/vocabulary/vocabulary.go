// Package vocabulary finds the nodes that only say what kind of term another is.
// Every class of an ontology links to owl:Class, so that node would gather the
// most activation, and connect any two classes.
package vocabulary

import "github.com/evoke/evoke/smem/graph"

// The namespaces of the W3C's vocabularies.
const (
	RDF  = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
	RDFS = "http://www.w3.org/2000/01/rdf-schema#"
	SKOS = "http://www.w3.org/2004/02/skos/core#"
	owl  = "http://www.w3.org/2002/07/owl#"
)

var terms = []string{
	RDF + "Property", RDFS + "Class", RDFS + "Datatype", RDFS + "Resource", SKOS + "Concept",
	owl + "Class", owl + "Thing", owl + "NamedIndividual", owl + "Restriction", owl + "Axiom",
	owl + "ObjectProperty", owl + "DatatypeProperty", owl + "AnnotationProperty",
	owl + "FunctionalProperty", owl + "InverseFunctionalProperty", owl + "TransitiveProperty",
	owl + "SymmetricProperty", owl + "AsymmetricProperty", owl + "ReflexiveProperty", owl + "IrreflexiveProperty",
}

// Append appends those of the nodes that g has.
func Append(nodes []graph.Node, g *graph.Snapshot) []graph.Node {
	if g.Symbol(RDF+"type") == 0 {
		return nodes
	}
	for _, term := range terms {
		if n := g.Find(term); n != graph.None {
			nodes = append(nodes, n)
		}
	}
	return nodes
}
