"""The JSON object for one test."""

from office.present.json_summary import summary as summary
