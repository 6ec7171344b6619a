"""The web app and the HTTP API: they parse, call planning and show a report.

The server keeps nothing of a user's. The browser holds the files and sends them with each request,
a worker process does the job, and closing the connection cancels it.
"""
