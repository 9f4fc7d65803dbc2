"""Run with: python3 -m unittest discover -s workshop"""

import random
import tempfile
import unittest
from pathlib import Path

from deliver import RECORD, deliver

NAME = "notebooks/00 tour.ipynb"


class DeliverTest(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.handout = Path(folder.name, "handout")
        self.work = Path(folder.name, "work")
        self.copy = self.work / NAME
        (self.handout / NAME).parent.mkdir(parents=True)
        self.assertEqual(self.start("first"), [])

    def start(self, edition: str) -> list[str]:
        (self.handout / NAME).write_text(edition)
        return deliver(self.handout, self.work)

    def test_an_unedited_file_is_upgraded(self) -> None:
        self.assertEqual(self.start("second"), [])
        self.assertEqual(self.copy.read_text(), "second")

    def test_an_edit_is_kept_and_only_an_upgrade_is_remarked_on(self) -> None:
        self.copy.write_text("mine")
        self.assertEqual(self.start("first"), [])
        self.assertIn(f"kept your {NAME}", self.start("second")[0])
        self.assertEqual(self.copy.read_text(), "mine")

    def test_a_damaged_record_loses_nothing(self) -> None:
        self.copy.write_text("mine")
        for damage in ("", "{", "7", "[1]"):
            (self.work / RECORD).write_text(damage)
            self.start("second")
            self.assertEqual(self.copy.read_text(), "mine")

    def test_a_file_in_place_of_a_folder_is_kept(self) -> None:
        self.copy.unlink()
        self.copy.parent.rmdir()
        self.copy.parent.write_text("mine")
        self.assertIn(f"could not copy {NAME}", self.start("second")[0])
        self.assertEqual(self.copy.parent.read_text(), "mine")

    def test_any_history_leaves_the_last_edit_or_the_newest_edition(self) -> None:
        chance = random.Random(1)
        edition, edit = "first", None
        for turn in range(300):
            event = chance.choice(["edit", "delete", "upgrade", "restart"])
            if event == "edit":
                edit = f"edit {turn}"
                self.copy.write_text(edit)
            elif event == "delete":
                edit = None
                self.copy.unlink()
            elif event == "upgrade":
                edition = f"edition {turn}"
            self.start(edition)
            self.assertEqual(self.copy.read_text(), edit or edition)
