"""The words by which loggers head their columns. Each pattern is for a name in `plain_words`."""

import re

from procedures.common.numbers import narrow


def plain_words(heading: str) -> str:
    """`# StatusByte (hex) #` is `status byte`."""
    text = re.sub(r"(?<=.)[(\[<].*?[)\]>]", " ", narrow(heading))
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", text).casefold()
    return " ".join(text.split()).removeprefix("# ").strip(" :*[]").removesuffix(" #") or text


def _any_of(anywhere: str, words: str) -> re.Pattern[str]:
    """Chinese and Japanese have no spaces. Other languages are matched by whole words."""
    return re.compile(rf"{anywhere}|(?<![a-z-])(?:{words})(?![a-z])")


TIME = _any_of(
    "时间|时刻|日期|时长|時間|時刻|日付|日時",
    "time(?:stamp)?|date(?:time)?|elapsed|x value|epoch|unix(?:time)?|uptime|fraction(?:al)?"
    "|julian|day of year|doy|(?:uhr)?zeit(?:stempel)?|datum|heure|fecha|hora",
)
YEAR = re.compile("year|yy(?:yy)?|yr|年份?")
SECOND = re.compile(r"(?:seconds?|sec|ss?|秒)\)?")
COUNTER = re.compile(
    r"(?:记录|采样|测量|数据|扫描)?(?:序号|编号|次数)|行号|序|记录号|点数|扫描|番号|#|n[or]\.?|id|idx"
    r"|index|num(?:ber)?|row|line|place|seq.*|count(?:er)?|cnt"
    r"|(?:scan|sweep|rec(?:ord)?|sample|reading|data|log)s? ?(?:#|n[or]\.?|num(?:ber)?|id|count)?"
)
IDENTIFIER = _any_of(
    "序列号|出厂编号|批号|(?:设备|仪器|仪表|记录仪|探头|传感器)(?:编?号|地址|id)|シリアル",
    "serial|s/?n|id|address|firmware|version",
)
STATUS = _any_of(
    "报警|告警|警报|状态|备注|事件|标记|质量[戳码]|警報|状態|アラーム|イベント",
    "(?:alarm|alm|alert)(?:s|out|lp)?|status|state|events?|remarks?|notes?|comments?|flags?"
    "|messages?|marks?|markers?|annotations?|errors? code|quality|relay|checksum|crc",
)
SETTING = _any_of(
    "^(?:set|sv|sp)$|设定|给定|目标|标称|名义|校准点|输出|設定|[上下]限|量程|采样间隔",
    "set ?(?:point|value|temp(?:erature)?)|target|nominal|sollwert|limit|threshold|digits|interval",
)
RAW = _any_of("原始码", "atod|adc|raw|counts")
CHANNEL = re.compile(
    r"^(?:(?:ch(?:an(?:nel)?)?|ai|tc?|pt|rtd|point|通道|测点|测温点|点|kanal)[ #.-]*)?"
    r"(?:[a-z]|[a-z]?\d+(?:[-. ]+\d+)?)[#号路点]?$|"
    + _any_of(
        "温度|湿度|压力|流量|转速|电压|电阻|露点|测量值|示值|读数",
        "te?mp(?:[eé]rat[a-z]+)?|celsius|hum(?:id(?:ity)?)?|rh|feuchte|press(?:ure)?|flow|dew",
    ).pattern
)
NO_TEMPERATURE = _any_of(
    "湿度|压力|流量|转速|电压|电量", "hum(?:id(?:ity)?)?|rh|feuchte|press(?:ure)?|flow|batt[a-z]*"
)
WHICH_CHANNEL = re.compile(
    r"(?:通道|测点|传感器|探头)(?:编?号|名称)?|(?:ch|channel|sensor|probe)(?: id| name| no\.?)?"
)
UNIT = _any_of("单位|単位", "units?|einheit|unité")
STATISTIC = re.compile(
    r"min(?:imum)?|max(?:imum)?|ave?|avg|average|mean|smp|sample|inst(?:ant(?:aneous)?)?|tot(?:al)?"
    r"|std|sum|count|t?m[nx]|wvc|(?:最[大小高低]|平均|瞬[时時])[值値]?|极差|均匀度|波动度"
)
DERIVED = _any_of(
    "[偏误]差|差值|修正值|δ", "t ?(?:max|min|avg|mean)|deviation|delta|diff(?:erence)?"
)
ROUND = re.compile(r"第? ?\d+ ?(?:次|min|分钟?)|(?:round|scan) ?\d+")

# What stands at the left of a row of headings, where the time column has no heading of its own.
CHANNEL_LABEL = re.compile(r"ch|channel(?: no\.?| name)?|通道号?|チャネル|kanal")
ATTRIBUTE_LABEL = re.compile(
    r"ch id|tag(?: no\.?| id)?|(?:sensor |input )?type|kind|mode|range|scaling|ratio|offset|gain"
    r"|comment|serial(?: no\.?| number)?|s/?n|samples|x dimension|x0|delta x"
    r"|(?:传感器|信号)?类型|分度号|量程|位号|(?:探头|传感器)?编号|タグ"
)
