"""From a request to a table: in this process, on local workers or on a cluster."""
