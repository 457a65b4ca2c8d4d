"""Refusals as the app words them: with the keys to press, where a command would name commands."""

import re

from procedures.common.text import Text
from storage.jobs.job import State

_SEND_BACK = Text(
    "如需修改，请按 Ctrl+S 选择退回修改。", " To change it, press Ctrl+S and send it back."
)
_REVISE = Text("如需修改，请按 Ctrl+S 选择修订。", " To change it, press Ctrl+S and revise it.")
TOO_LATE: dict[State, Text] = {
    "signed": Text("已签名。", "It is signed.") + _SEND_BACK,
    "checked": Text("已核验。", "It is checked.") + _SEND_BACK,
    "issued": Text("已签发。", "It is issued.") + _REVISE,
    "withdrawn": Text("证书已撤回。", "It is withdrawn.") + _REVISE,
    "void": Text(
        "已作废，不能修改。请按 Ctrl+N 另建任务。", "It is void. Ctrl+N starts another job."
    ),
}

_CHECKS = Text("首页菜单（Ctrl+P）的“检查与备份”", "Checks and backups (Ctrl+P at home)")
_EXCHANGE = Text("首页按 Ctrl+X", "Ctrl+X at home")
_PLACES = {
    "fieldcal check --repair": _CHECKS,
    "fieldcal restore": _CHECKS,
    "fieldcal sync take-on": Text("见审核签名页或“数据交换”", "under Review, or Exchange"),
    "fieldcal sync stations": Text("实验室在首页按 Ctrl+X 可见", "Ctrl+X at its home screen"),
    "fieldcal sync admit": _EXCHANGE,
    "fieldcal sync trust": _EXCHANGE,
    "fieldcal sync join": Text("“数据交换”中的“用配置包设置本机”", "Set up from a lab pack"),
    "fieldcal sync key": Text("“导出本机公钥”", "Write this station's key"),
}


def in_the_app(text: Text) -> Text:
    zh, en = text.zh, text.en
    for command, place in _PLACES.items():
        zh, en = re.sub(f" ?{command} ?", place.zh, zh), en.replace(command, place.en)
    return Text(zh, en)
