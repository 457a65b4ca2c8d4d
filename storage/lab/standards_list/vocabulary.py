"""The words that labs' lists use for their columns and their standards."""

import re
from dataclasses import dataclass
from functools import cache

from procedures.common.errors import BadInput
from procedures.common.numbers import narrow
from procedures.common.text import COMMA, Text, excerpt
from procedures.model.accuracy_text import COMBINED
from procedures.model.standards import Standard
from storage.lab.standards import kinds

KIND = Text("类别", "Kind")
UNIT = "unit"
"""The field of a column that gives the unit of its row's figures."""

# Besides each detail's own name and labels. For name and serial, the earlier is preferred.
_SYNONYMS = {
    "kind": "类别 种类 类型 标准器类别 标准器类型 标准器种类 category",
    "name": "标准器名称 计量标准器名称 标准物质名称 设备名称 仪器名称 仪器设备名称 器具名称 "
    "计量器具名称 名称 name standardname equipmentname instrumentname equipment instrument",
    "serial": "出厂编号 出厂号 序列号 serialnumber serialno serial sn 编号 标准器编号 仪器编号 "
    "设备编号 器具编号 管理编号 批号 equipmentno equipmentid assetno",
    UNIT: "单位 计量单位 unit units",
    "model": "规格 modelno modelnumber",
    "range": "量程 范围 measuringrange measurementrange",
    "accuracy": "准确度 等级 精度 精度等级 class",
    COMBINED: "技术指标 计量特性",
    "U": "不确定度 扩展不确定度 测量不确定度 uncertainty expandeduncertainty",
    "U_percent": "相对不确定度 相对扩展不确定度 urel",
    "mpe_full_scale_percent": "引用误差 最大允许引用误差",
    "k": "包含因子 coveragefactor",
    "mpe": "允许误差 允差 最大允差 maximumpermissibleerror",
    "resolution": "分辨率",
    "certificate": "证书号 检定证书号 检定证书编号 校准证书号 校准证书编号 溯源证书号 溯源证书编号 "
    "检定校准证书号 检定校准证书编号 检定或校准证书号 certificateno certificatenumber certno",
    "issued_by": "溯源单位 检定单位 检定机构 校准单位 校准机构 检定校准单位 检定校准机构 "
    "检定或校准机构 发证单位 发证机构 issuer calibratedby",
    "valid_from": "检定日期 校准日期 检定校准日期 溯源日期 calibrationdate certificatedate",
    "valid_until": "有效期 有效日期 证书有效期 证书有效期至 到期日 到期日期 "
    "validto expiry expirydate expires duedate",
    "value": "认定值",
}
_JOINING = ("或", "及", "和", "or", "and")

# How the name of each kind ends. A 秒表检定仪 is no stopwatch, and a K 型热电偶 no standard couple.
_NAMES = {
    "thermocouple": "(铂铑10-?铂|s ?型|标准)热电偶|(type s|standard) thermocouple",
    "thermometer": "测温仪|thermometer",
    "flowmeter": "流量计|flow ?meter",
    "tachometer": "转速[表计仪]|tachometer",
    "ruler": "钢[直板]尺|steel ruler?",
    "pressure": "[压真][力空][表计]|压力标准器|pressure (gauge|standard)|manometer",
    "stopwatch": "秒表|stop ?watch",
    "materials": "辛烷值标准物质|octane (number )?reference material",
    "scanner": "温湿?度场?巡检仪|temperature scanner",
}

_COVERAGE = re.compile(r"\bk\s*=\s*([\d.]+)", re.IGNORECASE)


@dataclass(frozen=True)
class ColumnHeading:
    text: str
    field: str
    unit: str = ""
    k: str = ""
    rank: int = 0
    """Of two columns for one field, the lower rank is the better."""


@cache
def blanks() -> dict[str, Standard]:
    return kinds()


def labels() -> dict[str, Text]:
    """Every field that a standard of some kind has."""
    cells = (item for standard in blanks().values() for item in standard.cells.items())
    return {"kind": KIND} | {name: cell.label for name, cell in cells}


def kind_label(kind: str) -> Text:
    """Without the number that tells one job's several materials apart."""
    label = blanks()[kind].label
    return Text(label.zh.removesuffix(" 1"), label.en.removesuffix(" 1"))


def _squeezed(text: str) -> str:
    return re.sub(r"[\s\u200b\ufeff()\[\]/*:.,、_-]", "", narrow(text)).casefold()


@cache
def _words() -> dict[str, tuple[str, int]]:
    words = {
        _squeezed(word): (field, 0)
        for field, label in labels().items()
        for word in (field, label.zh, label.en)
    }
    for field, synonyms in _SYNONYMS.items():
        ranked = field in ("name", "serial")
        words |= {word: (field, n if ranked else 0) for n, word in enumerate(synonyms.split())}
    return words


@cache
def _any_word() -> re.Pattern[str]:
    longest_first = sorted([*_words(), *_JOINING], key=len, reverse=True)
    return re.compile("|".join(map(re.escape, longest_first)))


def _field(text: str) -> tuple[str, int] | None:
    """A heading must consist wholly of known words: 标准不确定度 is not 不确定度."""
    squeezed = _squeezed(text)
    found = _any_word().findall(squeezed)
    known = [_words()[word] for word in found if word not in _JOINING]
    fields = {field for field, _ in known}
    if "".join(found) != squeezed or not fields:
        return None
    if len(fields) == 1:
        return min(known)
    return (COMBINED, 0) if fields <= {"U", "mpe", "accuracy"} else None


def heading(text: str) -> ColumnHeading | None:
    """What a column holds, with any unit and k that follow, as in `U/kPa (k=2)`."""
    title = narrow(text)
    if len(title) > 120:
        return None
    cuts = [len(title), *reversed([opener.start() for opener in re.finditer(r"[(\[/]", title)])]
    for cut in cuts:
        if found := _field(title[:cut]):
            k = _COVERAGE.search(title[cut:])
            unit = _COVERAGE.sub("", title[cut:]).replace("单位:", "").strip(" \n()[]/,;*±-")
            return ColumnHeading(text, found[0], unit, k[1] if k else "", found[1])
    return None


def kind_called(text: str) -> str:
    for kind in blanks():
        label = kind_label(kind)
        if _squeezed(text) in map(_squeezed, (kind, label.zh, label.en, label.zh + label.en)):
            return kind
    unknown = Text("没有“{text}”这个类别。", "'{text}' is not a kind. ")
    raise BadInput(unknown.format(text=excerpt(text)) + _choices())


def kind_by_name(name: str) -> str:
    """The one kind that a name states. A model or a remark in brackets may follow it."""
    words = narrow(name).casefold()
    found = [kind for kind in blanks() if kind in _NAMES and re.search(_NAMES[kind], words)]
    if len(found) == 1 and re.search(rf"({_NAMES[found[0]]})\s*(\(.*\)|[a-z-]*\d[ -~]*)?$", words):
        return found[0]
    raise BadInput(Text("无法由名称确定类别。", "The name does not tell the kind. ") + _choices())


def _choices() -> Text:
    return Text("请在“类别”列填写：{kinds}。", "In a Kind column, give one of: {kinds}.").format(
        kinds=COMMA.join(map(kind_label, blanks()))
    )
