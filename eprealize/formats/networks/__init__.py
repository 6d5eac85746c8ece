"""Readers for the formats of network programs, such as GraphML, GEXF, Pajek and UCINET.

Each gives a `Parsed`. Most feed their nodes and edges to a `collector`, and the XML ones share
`xml_elements`.
"""
