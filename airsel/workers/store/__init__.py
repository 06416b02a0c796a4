"""All that is kept in Redis: jobs and their queues, keys, links, health figures and backups."""
