"""The fields for the lab's name, address and fonts."""

from collections.abc import Mapping

from procedures.common.fields import Field, Need
from procedures.common.text import Text


def detail_fields(details: Mapping[str, str]) -> list[Field]:
    fields = (
        ("name", Text("实验室名称", "Lab's name"), Need.REQUIRED),
        ("address", Text("地址", "Address"), Need.REQUIRED),
        ("contact", Text("联系方式（选填）", "Contact (optional)"), Need.OPTIONAL),
        ("name_en", Text("英文名称（选填）", "English name (optional)"), Need.OPTIONAL),
        ("font", Text("字体文件（选填）", "Font file (optional)"), Need.OPTIONAL),
        ("fallback_fonts", Text("备用字体（用;分隔）", "Fallback fonts (a; b)"), Need.OPTIONAL),
    )
    return [
        Field(name, label, text=details.get(name) or None, need=need)
        for name, label, need in fields
    ]
