package server

func (s *Server) memoryRoutes() []*route {
	return []*route{
		operation("transact", "POST /v1/transactions", "Change facts: every operation, or none", s.transact).writing(),
		operation("list_nodes", "GET /v1/nodes", "List nodes, or search their names and text", s.listNodes),
		operation("get_node", "GET /v1/node", "Read one node's facts", s.getNode),

		operation("create_session", "POST /v1/sessions", "Start a session, which keeps a context and settings", s.createSession),
		operation("list_sessions", "GET /v1/sessions", "List the sessions", s.listSessions),
		operation("get_session", "GET /v1/sessions/{session}", "Read a session's context and settings", s.getSession),
		operation("configure_session", "PATCH /v1/sessions/{session}", "Change a session's settings", s.configureSession),
		operation("delete_session", "DELETE /v1/sessions/{session}", "End a session", s.deleteSession),
		operation("set_context", "PUT /v1/sessions/{session}/context", "Replace a session's context", s.setContext),
		operation("change_context", "PATCH /v1/sessions/{session}/context", "Add nodes to a session's context, and take some out", s.changeContext),

		operation("query", "POST /v1/query", "Rank the nodes that match a cue; records nothing", s.query),
		operation("explain", "POST /v1/explain", "Rank them, with the spread and the path from each source", s.explain),
		operation("retrieve", "POST /v1/retrieve", "Take the best match, tick the clock and record an access", s.retrieve).writing(),
		operation("access", "POST /v1/access", "Record a use of each node", s.access).writing(),
		operation("feedback", "POST /v1/feedback", "Learn that, in a context, one answer was right and others wrong", s.feedback).writing(),
		operation("sync", "POST /v1/sync", "Make the accesses and feedback so far durable, and take in the writes of other servers", s.sync),

		operation("recommend", "POST /v1/recommend", "Rank the nodes that are related to some seeds, by constrained spreading", s.recommend),
		operation("activate", "POST /v1/activate", "Run an activation query, which tells what each node got from each seed", s.activate),
		operation("connect", "POST /v1/connect", "Find the most activated paths between nodes", s.connect),

		operation("batch", "POST /v1/batch", "Make many calls, in order, in one round trip", s.batch).alone(),
		operation("stats", "GET /v1/stats", "Count the nodes and links, and give the server's limits", s.stats),
		operation("list_settings", "GET /v1/settings", "Describe each setting, with the value that new sessions get", s.listSettings),
	}
}

func (s *Server) documentRoutes() []*route {
	return []*route{
		operation("health", "GET /v1/health", "Say that the server is up", s.health).open(),
		operation("openapi", "GET /v1/openapi.json", "This document", s.openAPI).open().alone(),
		operation("metrics", "GET /metrics", "Prometheus metrics", s.metrics).alone(),
	}
}
