"""The former name of `tui.base_app`."""

from tui.base_app import BaseApp as BaseApp
