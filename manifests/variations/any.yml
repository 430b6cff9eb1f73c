# Ways of writing that labelled text seldom has, in any language. docs/manifests.md explains the keys.

currency_codes: [USD, USD, EUR, EUR, GBP, JPY, CHF, CAD, CNY, KRW, RUB, BRL, MXN]

date_formats: ["%Y-%m-%d", "%d.%m.%Y", "%d.%m.%y", "%d/%m/%Y", "%d/%m/%y", "%Y/%m/%d"]
